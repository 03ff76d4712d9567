-- item_work gains a second row for each item that needs painting. Its work is the surface, and it
-- is planned to start when the making is due.
--
-- reads: item_work, known_items
-- writes: item_work

insert into item_work by name
with measured as (
    select
        item_work.*,
        known_items.is_surface_drawn,
        item_work.quantity * pi() * known_items.outside_diameter_mm * item_work.length_mm / 1e6
            as pipe_m2,
        -- A square metre of steel weighs 7.85 kg a millimetre, and a pipe is painted outside.
        item_work.total_weight_kg * if(
            item_work.size > 0 and item_work.wall_mm > 0,
            1 / (7.85 * item_work.wall_mm),
            $surface_m2_per_tonne / 1000
        ) as weighed_m2,
        coalesce(
            item_work.due_date,
            coalesce(item_work.start_date, item_work.release_date)
            + coalesce(item_work.cycle_days, item_work.standard_cycle_days)
        ) as made_by,
        coalesce(item_work.paint_cycle_days, $standard_cycle_days)::integer as painting_days
    from item_work
    inner join known_items using (project_id, item_id)
    where item_work.needs_painting
)

select
    project_id,
    item_id,
    revision,
    'paint' as family,
    true as is_painting,
    release_date,
    made_by as start_date,
    coalesce(paint_due_date, made_by + painting_days) as due_date,
    painting_days as cycle_days,
    $standard_cycle_days::integer as standard_cycle_days,
    coalesce(urgency, 'normal') as urgency,
    package_id,
    painter_id as partner_id,
    historical_painter_id as historical_partner_id,
    case
        when surface_m2 > 0 then surface_m2 * if(is_surface_drawn, quantity, 1)
        when pipe_m2 > 0 then pipe_m2
        when weighed_m2 > 0 then weighed_m2
    end as work,
    'm²' as work_unit,
    case
        when surface_m2 > 0 then if(is_surface_drawn, 'drawing', 'given')
        when pipe_m2 > 0 then 'size_and_length'
        when weighed_m2 > 0 then 'weight'
    end as work_basis,
    material,
    grade_group,
    material_group,
    size,
    schedule,
    wall_mm,
    quantity,
    weight_kg,
    length_mm,
    [] as weld_processes,
    [] as weld_positions,
    false as needs_painting
from measured;
