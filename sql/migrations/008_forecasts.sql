-- Forecasts, and what they are made from. sql/dictionary says what the published columns mean.

create table forecasts (
    run_date date not null,
    family varchar not null,
    project_id varchar not null,
    item_id varchar not null,
    package_id varchar,
    partner_id varchar,
    due_date date not null,
    expected_date date not null,
    safe_date date not null,
    late_chance double not null,
    days_late integer not null,
    cause varchar not null,
    cause_code varchar not null,
    basis varchar not null
);

create table forecast_accuracy (
    run_date date not null,
    family varchar not null,
    forecasts_judged bigint not null,
    error_days double not null,
    due_error_days double not null,
    bias_days double not null,
    safe_share double not null
);

create table rescues (
    run_date date not null,
    family varchar not null,
    project_id varchar not null,
    item_id varchar not null,
    "from" varchar not null,
    "to" varchar not null,
    days_saved double not null
);

create table short_days (
    partner_id varchar,
    day date not null,
    capacity_factor double not null
);

create table forecast_models (
    family varchar not null,
    model varchar not null
);

-- Private: one forecast a week of each job, until it has been judged.
create table past_forecasts (
    run_date date not null,
    family varchar not null,
    project_id varchar not null,
    item_id varchar not null,
    due_date date not null,
    expected_date date not null,
    safe_date date not null
);
