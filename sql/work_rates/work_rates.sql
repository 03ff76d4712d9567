-- work_rates gains tonight's items, and any other item that is new or whose figures have changed.
-- A backfill keeps only the items that it places.
--
-- reads: item_states, work_rates
-- writes: work_rates

insert into work_rates by name
select
    $night as run_date,
    family,
    project_id,
    item_id,
    revision,
    material,
    coalesce(material_group, grade_group) as material_group,
    size,
    wall_mm,
    weight_kg,
    length_mm,
    shop_welds,
    work,
    work_unit,
    work_basis,
    work / working_days as work_per_day,
    working_days,
    start_date,
    due_date,
    requested_due_date,
    urgency
from item_states
where
    state = 'tonight'
    or not $as_recorded and not exists (
        select 1
        from work_rates
        where
            work_rates.project_id = item_states.project_id
            and work_rates.item_id = item_states.item_id
            and (work_rates.family = $paint_family) = item_states.is_painting
            and work_rates.requested_due_date = item_states.requested_due_date
            and work_rates.work is not distinct from item_states.work
            and work_rates.revision is not distinct from item_states.revision
    );
