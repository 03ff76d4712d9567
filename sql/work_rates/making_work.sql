-- making_work: each item with its work, and what it asks of its maker.
--
-- reads: families, known_welds, night_items
-- writes: making_work

create or replace temp table making_work as
with shop_welds as (
    select
        known_welds.project_id,
        known_welds.item_id,
        steady_sum(known_welds.count * weld_metres(
            known_welds.outside_diameter_mm,
            coalesce(known_welds.wall_mm, night_items.wall_mm) / $reference_wall_mm
        )) as metres,
        steady_sum(known_welds.count * known_welds.size) as dia_inches,
        sum(known_welds.count)::bigint as welds,
        max(known_welds.size) as size,
        max(known_welds.wall_mm) as wall_mm,
        flatten(list(known_welds.weld_processes)) as weld_processes,
        flatten(list(known_welds.weld_positions)) as weld_positions
    from known_welds
    inner join night_items using (project_id, item_id)
    where known_welds.is_shop and known_welds.count > 0
    group by known_welds.project_id, known_welds.item_id
),

weld_lists as (
    select
        project_id,
        item_id,
        max(size) as size,
        max(outside_diameter_mm) as outside_diameter_mm
    from known_welds
    group by project_id, item_id
),

counted as (
    select
        night_items.*,
        families.measure,
        families.work_unit,
        families.standard_cycle_days,
        shop_welds.metres as listed_metres,
        shop_welds.dia_inches as listed_dia_inches,
        shop_welds.size as weld_size,
        shop_welds.wall_mm as weld_wall_mm,
        shop_welds.weld_processes as listed_processes,
        shop_welds.weld_positions as listed_positions,
        coalesce(night_items.size, weld_lists.size) as joint_size,
        coalesce(night_items.outside_diameter_mm, weld_lists.outside_diameter_mm)
            as joint_diameter_mm,
        case
            when weld_lists.item_id is not null then coalesce(shop_welds.welds, 0)
            else night_items.joint_count::bigint
        end as shop_welds
    from night_items
    inner join families using (family)
    left join shop_welds using (project_id, item_id)
    left join weld_lists using (project_id, item_id)
),

measured as (
    select
        *,
        coalesce(work, case measure
            when 'count' then quantity
            when 'weight' then total_weight_kg
            when 'dia_inch'
                then quantity * coalesce(listed_dia_inches, greatest(shop_welds, 1) * joint_size)
            when 'weld_length' then quantity * coalesce(
                listed_metres,
                greatest(shop_welds, 1)
                * weld_metres(joint_diameter_mm, wall_mm / $reference_wall_mm)
            )
        end) as measured_work,
        case
            when work is not null then 'given'
            when measure in ('count', 'weight') then measure
            when listed_metres is not null and welds_estimated then 'estimated_welds'
            when listed_metres is not null then 'weld_list'
            when shop_welds > 0 then 'joint_count'
            else 'one_joint'
        end as basis
    from counted
),

specified as (
    select
        measured.* exclude (work, size, wall_mm, weld_processes, weld_positions),
        case when measured_work > 0 then measured_work end as work,
        case when measured_work > 0 then basis end as work_basis,
        greatest(joint_size, weld_size) as size,
        greatest(wall_mm, weld_wall_mm) as wall_mm,
        as_set(list_concat(weld_processes, listed_processes)) as weld_processes,
        as_set(list_concat(weld_positions, listed_positions)) as weld_positions
    from measured
)

select
    project_id,
    item_id,
    revision,
    family,
    false as is_painting,
    is_coming,
    release_date,
    material_date,
    if(
        is_postponed and start_date is null,
        greatest(release_date, due_date - coalesce(cycle_days, standard_cycle_days)::integer),
        start_date
    ) as start_date,
    due_date,
    cycle_days::integer as cycle_days,
    standard_cycle_days::integer as standard_cycle_days,
    urgency,
    package_id,
    lot_id,
    partner_id,
    historical_partner_id,
    work,
    work_unit,
    work_basis,
    measure,
    shop_welds,
    material,
    grade_group,
    material_group,
    size,
    schedule,
    wall_mm,
    quantity,
    weight_kg,
    total_weight_kg,
    length_mm,
    weld_processes,
    weld_positions,
    coalesce(needs_painting, false) as needs_painting,
    surface_m2,
    paint_cycle_days,
    paint_due_date,
    painter_id,
    historical_painter_id
from specified;
