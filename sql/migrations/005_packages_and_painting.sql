-- More of what the inbox says: packages, painting, routes and remarks.

alter table input_items add column package_id text;
alter table input_items add column surface_m2 double;
alter table input_items add column paint_cycle_days integer;
alter table input_items add column paint_due_date date;
alter table input_items add column painter_id text;
alter table input_items add column historical_painter_id text;

alter table input_progress add column remark text;

create table input_routes (
    partner_id text,
    painter_id text,
    transit_days integer,
    snapshot date,
    file text,
    row bigint
);
