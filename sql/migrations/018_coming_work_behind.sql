-- Work that is not released yet can be late for want of capacity.

alter table coming_jobs add column days_behind integer default 0;
