-- Whole packages' chances, and forecasts judged beside slip, in a backfill too.
-- sql/dictionary says what the published columns mean.

create table package_forecasts (
    project_id varchar not null,
    package_id varchar not null,
    safe_date date not null,
    ready_chance double not null
);
