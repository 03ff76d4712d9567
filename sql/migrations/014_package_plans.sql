-- What is done so that packages are ready in time.
-- sql/dictionary says what the published columns mean.

create table package_priorities (
    project_id varchar not null,
    package_id varchar not null,
    need_date date,
    put_off_days double not null
);

create table expedited_jobs (
    change_id bigint not null,
    family varchar not null,
    project_id varchar not null,
    item_id varchar not null
);

-- Private: the part of a day's work that a shop adds to it. run_date is the latest night when it
-- was recorded.
create table planner_overtime (
    change_id bigint not null,
    run_date date not null,
    partner_id varchar not null,
    day date not null,
    extra double not null
);

-- Private: the proposed moves that were made only for the days late that they save.
create table saving_moves (
    change_id bigint not null,
    family varchar not null,
    project_id varchar not null,
    item_id varchar not null
);
