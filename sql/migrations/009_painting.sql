-- Painting, as a second job of an item. sql/dictionary says what the columns mean.

alter table jobs add column is_painting boolean default false;
alter table jobs add column maker_id varchar;
alter table jobs add column painter_id varchar;
alter table jobs add column transit_days integer;
alter table jobs add column cycle_days integer;
alter table jobs add column safe_start_date date;
alter table jobs add column has_left_maker boolean default false;

-- Published in two parts: tasks/publish/mirror.py says how.
alter table allocations add column is_painting boolean default false;
alter table allocations add column maker_id varchar;
alter table study.allocations add column is_painting boolean default false;
alter table study.allocations add column maker_id varchar;

alter table withdrawn_allocations add column is_painting boolean default false;
alter table withdrawn_allocations add column maker_id varchar;
alter table study.withdrawn_allocations add column is_painting boolean default false;
alter table study.withdrawn_allocations add column maker_id varchar;

alter table allocations_before add column is_painting boolean default false;
alter table holds add column is_painting boolean default false;
alter table forecasts add column cause_stage varchar;
alter table input_spools add column surface_m2 double;

create table routes (
    partner_id varchar not null,
    painter_id varchar not null,
    transit_days integer not null
);

-- What reads both the warehouse and the results finds the two parts together under this name.
create view placements as from allocations;
