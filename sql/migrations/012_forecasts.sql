-- Whole packages' chances, and forecasts judged beside slip, in a backfill too.
-- sql/dictionary says what the published columns mean.

create table package_forecasts (
    project_id varchar not null,
    package_id varchar not null,
    safe_date date not null,
    ready_chance double not null
);

alter table forecasts add column slip_date date;
alter table past_forecasts add column slip_date date;
alter table forecast_accuracy add column slip_error_days double;
alter table forecast_accuracy add column safe_dates_judged bigint;

alter table shop_habits add column working_week varchar;
alter table study.shop_habits add column working_week varchar;

create table study.forecasts (
    study_id varchar not null,
    run_date date not null,
    family varchar not null,
    project_id varchar not null,
    item_id varchar not null,
    partner_id varchar,
    due_date date not null,
    expected_date date not null,
    safe_date date not null,
    slip_date date not null,
    late_chance double not null,
    basis varchar not null
);

create table study.forecast_accuracy as
select
    null::varchar as study_id,
    *
from main.forecast_accuracy;
