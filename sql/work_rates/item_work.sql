-- item_work: a row for each item's making, and a second if it is painted. The painting's work is
-- the surface, and it is planned to start when the making is due.
-- coming_work is the same for the items that are not released yet.
--
-- reads: input_progress, making_work, night_items
-- writes: coming_work, item_work, measured_work

create or replace temp table measured_work as
with measured as (
    select
        making_work.*,
        night_items.is_surface_drawn,
        making_work.quantity * pi() * night_items.outside_diameter_mm * making_work.length_mm / 1e6
            as pipe_m2,
        -- A square metre of steel weighs 7.85 kg a millimetre, and a pipe is painted outside.
        making_work.total_weight_kg * if(
            making_work.size > 0 and making_work.wall_mm > 0,
            1 / (7.85 * making_work.wall_mm),
            $surface_m2_per_tonne / 1000
        ) as weighed_m2,
        coalesce(
            making_work.due_date,
            coalesce(making_work.start_date, making_work.release_date)
            + coalesce(making_work.cycle_days, making_work.standard_cycle_days)
        ) as made_by,
        coalesce(making_work.paint_cycle_days, $paint_cycle_days)::integer as painting_days
    from making_work
    inner join night_items using (project_id, item_id)
    where $painting and making_work.needs_painting
)

select * from making_work
union all by name
select
    project_id,
    item_id,
    revision,
    'paint' as family,
    true as is_painting,
    is_coming,
    release_date,
    made_by as start_date,
    coalesce(paint_due_date, made_by + painting_days) as due_date,
    painting_days as cycle_days,
    $paint_cycle_days::integer as standard_cycle_days,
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

create or replace temp table item_work as
select * from measured_work
where not is_coming;

create or replace table coming_work as
with ended as (
    select * from input_progress
    where known_until > $night and weld_id is null and stage = 'cancelled'
)

select * from measured_work
anti join ended using (project_id, item_id)
where is_coming;
