-- Each plan's lateness. Nights stored earlier have none.

alter table scorecards add column due double;
alter table scorecards add column late_items bigint;
alter table scorecards add column days_late bigint;

alter table study.scorecards add column due double;
alter table study.scorecards add column late_items bigint;
alter table study.scorecards add column days_late bigint;
