-- The jobs that are not known to have shipped. Days count from $night.
--
-- reads: jobs, partner_capacities

select
    family,
    project_id,
    item_id,
    package_id,
    partner_id,
    maker_id,
    material_at,
    is_painting,
    material,
    schedule,
    size,
    wall_mm,
    shop_welds,
    weight_kg,
    length_mm,
    done_share,
    lacks_material,
    0 as seen,
    material_date - $night as material_day,
    held_until - $night as held_until,
    promised_date - $night as promised,
    -- A shop with no record is believed by half.
    coalesce((
        select (shops.promises_kept + 1) / (shops.promises_judged + 2)
        from partner_capacities as shops
        where (shops.run_date, shops.family, shops.partner_id) = ($night, jobs.family, jobs.partner_id)
    ), 0.5) as promise_trust,
    state = 'on_hold' as is_held,
    is_painting and not has_left_maker and done_share is null as is_at_maker,
    if(is_painting, null, moved_on - $night) as moved, -- it is sent to its painter only once
    coalesce(work, 0) as work,
    coalesce(remaining_work, 0) as remaining_work,
    list_position($urgencies, urgency)::bigint - 1 as urgency,
    start_date - $night as start,
    due_date - $night as due,
    if(is_painting, cycle_days, null) as least_cycle,
    coalesce(stage_on, start_date) - $night as stage_day
from jobs
where is_open
order by family, project_id, item_id;
