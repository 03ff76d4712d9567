-- The kinds whose files are the whole truth, as they stood on a night: known_partners,
-- known_capabilities, known_calendar, known_policies, known_pins and known_routes.
--
-- reads: input_calendar, input_capabilities, input_partners, input_pins, input_policies,
--     input_routes, input_snapshots
-- writes: known_calendar, known_capabilities, known_partners, known_pins, known_policies,
--     known_routes, known_snapshots

-- A night before the first snapshot uses the first.
create or replace temp table known_snapshots as
select
    kind,
    coalesce(max(snapshot) filter (where snapshot <= $night), min(snapshot)) as snapshot
from input_snapshots
group by kind;

create or replace temp macro snapshot_of(wanted) as (
    select snapshot from known_snapshots
    where kind = wanted
);

create or replace temp table known_partners as
select
    partner_id,
    family,
    name,
    capacity_per_day,
    virtual_share,
    paints,
    email,
    language,
    former_id,
    family = 'paint' and $painting as is_painting
from input_partners
where snapshot = snapshot_of('partners') and (family != 'paint' or $painting or $makes_paint);

create or replace temp table known_capabilities as
select
    partner_id,
    family,
    material,
    material_group,
    min_size,
    max_size,
    max_wall_mm,
    max_weight_kg,
    max_length_mm,
    weld_process as weld_processes,
    weld_position as weld_positions
from input_capabilities
where snapshot = snapshot_of('capabilities');

-- Where ranges overlap, the shorter one is the exception, and wins.
create or replace temp table known_calendar as
with ranges as (
    select
        partner_id,
        capacity_factor,
        day as first_day,
        coalesce(to_day, day) - day as more_days
    from input_calendar
    where snapshot = snapshot_of('calendar')
),

days as (
    select
        *,
        first_day + unnest(range(more_days + 1))::integer as day
    from ranges
)

select
    partner_id,
    day,
    arg_min(capacity_factor, (more_days, capacity_factor)) as capacity_factor,
    arg_min(first_day, (more_days, capacity_factor)) as first_day,
    min(more_days) as more_days
from days
group by partner_id, day;

create or replace temp table known_policies as
select * exclude (snapshot) replace (coalesce(blocked, false) as blocked)
from input_policies
where snapshot = snapshot_of('policies');

create or replace temp table known_pins as
select
    * exclude (snapshot, waiting),
    false as is_painting -- items names a painter, as painter_id
from input_pins
where snapshot = snapshot_of('pins');

create or replace temp table known_routes as
select
    partner_id,
    painter_id,
    coalesce(transit_days, 0) as transit_days
from input_routes
where snapshot = snapshot_of('routes') and $painting;
