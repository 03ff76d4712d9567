-- What the steps after a planner's change need, and the one list of proposed moves.
-- sql/dictionary says what the published columns mean.

alter table jobs add column sequence integer;
alter table jobs add column material_at varchar;
alter table jobs add column moved_on date;

alter table rescues add column because varchar;
alter table rescues add column change_id bigint;
alter table rescues add column package_id varchar;
alter table rescues add column due_date date;
alter table rescues add column expected_before date;
alter table rescues add column expected_after date;

create table stuck_jobs (
    run_date date not null,
    family varchar not null,
    project_id varchar not null,
    item_id varchar not null,
    "from" varchar not null,
    because varchar not null,
    change_id bigint
);

create table plan_status (
    run_date date not null,
    are_moves_current boolean not null,
    steps_digest varchar not null
);

-- Private: what the latest night took to be left of each job at a shop that reports.
create table presumed_work as
select
    family,
    project_id,
    item_id,
    partner_id,
    remaining_work
from open_work;

-- Private: two tables as the latest night left them, before any change.
create table night_closures as from closures;

create table night_eligibility as
select * from eligibility
where run_date = (select max(latest.run_date) from eligibility as latest);

-- Private, and filled only in the copy on which a backfill is played: who really made each item.
create table real_shops (
    project_id varchar not null,
    item_id varchar not null,
    partner_id varchar,
    painter_id varchar
);
