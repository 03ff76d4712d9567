-- What has been learnt of each shop: its pace, its backlog and its habits.

alter table partner_capacities add column measured_capacity double;
alter table partner_capacities add column measured_low double;
alter table partner_capacities add column measured_high double;
alter table partner_capacities add column busy_days double;
alter table partner_capacities add column stall_factor double;
alter table partner_capacities add column stalled_since date;
alter table partner_capacities add column backlog_days double;

alter table study.partner_capacities add column measured_capacity double;
alter table study.partner_capacities add column measured_low double;
alter table study.partner_capacities add column measured_high double;
alter table study.partner_capacities add column busy_days double;
alter table study.partner_capacities add column stall_factor double;
alter table study.partner_capacities add column stalled_since date;
alter table study.partner_capacities add column backlog_days double;

create table shop_habits (
    run_date date not null,
    family varchar not null,
    partner_id varchar not null,
    urgency varchar not null,
    days_before double not null,
    days_after double not null,
    -- stages, shipments or nothing
    reports_what varchar not null,
    report_lag_days integer,
    report_every_days integer,
    known_through date
);

create table study.shop_habits as
select
    null::varchar as study_id,
    *
from main.shop_habits;
