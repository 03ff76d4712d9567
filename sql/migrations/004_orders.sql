-- The order book, which follows each item across nights. sql/dictionary says what the columns mean.
-- A yard that is upgraded gets its rows from tasks/night/upgrade.py.

create table jobs (
    family varchar not null,
    project_id varchar not null,
    item_id varchar not null,
    package_id varchar,
    partner_id varchar,
    state varchar,
    stage varchar,
    work double,
    remaining_work double,
    work_unit varchar not null,
    due_date date not null,
    issued_at timestamp,
    shipped_on date,
    days_late integer,
    reason varchar,
    revision varchar,
    material varchar,
    material_group varchar,
    size double,
    schedule varchar,
    wall_mm double,
    weight_kg double,
    length_mm double,
    shop_welds bigint,
    quantity integer,
    lot_id varchar,
    urgency varchar not null,
    release_date date not null,
    start_date date not null,
    planned_due_date date not null,
    placed_on date,
    held_since date,
    given_partner_id varchar,
    stage_on date,
    done_share double,
    last_report_date date,
    is_open boolean not null,
    open_from date,
    open_until date,
    spec_id bigint,
    spec_digest varchar,
    fit_group bigint,
    ruled_out_by varchar,
    is_pinned boolean,
    change_id bigint
);

create table reports (
    family varchar not null,
    project_id varchar not null,
    item_id varchar not null,
    partner_id varchar,
    report_date date not null,
    happened_on date not null,
    stage varchar,
    done_share double,
    remark varchar
);

create table order_changes (
    run_date date not null,
    family varchar not null,
    partner_id varchar not null,
    project_id varchar not null,
    item_id varchar not null,
    change varchar not null,
    changes struct(term varchar, old varchar, new varchar)[] not null,
    detail varchar,
    issued_at timestamp,
    change_id bigint
);

create table closures (
    partner_id varchar not null,
    from_day date not null,
    to_day date not null,
    working_days bigint not null,
    unknown_until date not null
);

-- Private: what each shop was last told of each job. No terms means that it was cancelled there.
create table sent_orders (
    family varchar not null,
    partner_id varchar not null,
    project_id varchar not null,
    item_id varchar not null,
    terms map (varchar, varchar),
    is_assumed boolean not null -- the shop has it, though not from Yardload
);

-- Private: which shops can make each spec of the latest night.
create table spec_fit (
    spec_id bigint not null,
    partner_id varchar not null,
    ruled_out_by varchar
);

-- Private: closures, holds and refusals. run_date is the latest night when they were recorded.

create table planner_closures (
    change_id bigint not null,
    run_date date not null,
    partner_id varchar not null,
    from_day date not null,
    to_day date not null,
    reason varchar not null
);

create table holds (
    change_id bigint not null,
    run_date date not null,
    project_id varchar not null,
    item_id varchar not null,
    is_held boolean not null, -- false ends a hold
    reason varchar not null
);

create table refusals (
    change_id bigint, -- null if the shop reported it
    run_date date not null,
    family varchar not null,
    project_id varchar not null,
    item_id varchar not null,
    partner_id varchar not null,
    reason varchar
);

alter table allocations add column in_plan boolean default true;
alter table withdrawn_allocations add column in_plan boolean default true;
alter table study.allocations add column in_plan boolean default true;
alter table study.withdrawn_allocations add column in_plan boolean default true;

-- A job without an allocation can now be changed, and a move may take an issued one.
create table before_with_issue as
select
    allocations_before.*,
    allocations.issued_at
from allocations_before
left join allocations using (project_id, item_id);

drop table allocations_before;
alter table before_with_issue rename to allocations_before;
