-- More of what the inbox says: packages, quantities, painting, routes, joints and remarks.

alter table input_items add column package_id text;
alter table input_items add column quantity integer;
alter table input_items add column weight_is_total boolean; -- else weight_kg is that of one piece
alter table input_items add column surface_m2 double;
alter table input_items add column paint_cycle_days integer;
alter table input_items add column paint_due_date date;
alter table input_items add column painter_id text;
alter table input_items add column historical_painter_id text;

-- A version that says nothing takes back the one before. One without a date holds from its night.
alter table input_progress add column remark text;
alter table input_progress add column weld_id text;
alter table input_progress add column sent_on date; -- the night of the workbook that was returned

create table input_routes (
    partner_id text,
    painter_id text,
    transit_days integer,
    snapshot date,
    file text,
    row bigint
);

-- Other spellings under which a list has named a known item.
create table input_aliases (
    project_id text,
    item_id text,
    found_project text,
    found_item text
);

-- A revision that put off the release of a released item was hidden until that day.
update input_items as earlier
set known_until = later.read_on
from input_items as later
where
    earlier.project_id = later.project_id
    and earlier.item_id = later.item_id
    and earlier.known_until = later.known_from
    and later.first_read < later.read_on
    and later.read_on < later.known_from;

update input_items set known_from = read_on
where first_read < read_on and read_on < known_from;
