-- Need dates, the day on which material comes, holds with an end, receipts, and work to come.
-- sql/dictionary says what the published columns mean.

alter table input_items add column material_date date;

create table input_packages (
    project_id text,
    package_id text,
    need_date date,
    snapshot date,
    file text,
    row bigint
);

-- A version is all the rows that one file has for an item.
create table input_materials (
    project_id text,
    item_id text,
    part text,
    material_date date,
    material_status text,
    waiting boolean,
    version bigint,
    read_on date,
    first_read date,
    known_from date,
    known_until date,
    precedence bigint,
    name_precedence bigint,
    file text,
    row bigint
);

-- Private: what planners have said. run_date is the latest night when it was recorded.

create table planner_needs (
    change_id bigint not null,
    run_date date not null,
    project_id varchar not null,
    package_id varchar not null,
    need_date date not null
);

create table planner_materials (
    change_id bigint not null,
    run_date date not null,
    project_id varchar not null,
    item_id varchar not null,
    material_date date not null
);

alter table holds add column held_until date;

alter table jobs add column material_date date;
alter table jobs add column lacks_material boolean default false;
alter table jobs add column need_date date;
alter table jobs add column held_until date;
alter table jobs add column received_on date;

create table need_dates (
    project_id varchar not null,
    package_id varchar not null,
    need_date date not null,
    known_on date not null,
    change_id bigint
);

create table coming_jobs (
    family varchar not null,
    project_id varchar not null,
    item_id varchar not null,
    package_id varchar,
    is_painting boolean not null,
    material_group varchar,
    work double,
    release_date date not null,
    material_date date,
    start_date date not null,
    due_date date not null,
    expected_date date not null
);

create table capacity_outlook (
    run_date date not null,
    family varchar not null,
    material_group varchar,
    week date not null,
    work_unit varchar not null,
    work double not null,
    coming_work double not null,
    capacity double not null,
    shortfall double not null
);
