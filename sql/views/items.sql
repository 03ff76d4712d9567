-- Every item ever known, as of the latest night.
--
-- reads: jobs

with painting as (
    select
        project_id,
        item_id,
        state as paint_state,
        due_date as paint_due_date,
        shipped_on as painted_on
    from jobs
    where is_painting
)

select
    family,
    project_id,
    item_id,
    package_id,
    partner_id,
    state,
    stage,
    work,
    remaining_work,
    work_unit,
    due_date,
    issued_at,
    shipped_on,
    days_late,
    reason,
    revision,
    material,
    size,
    schedule,
    weight_kg,
    shop_welds,
    quantity,
    lot_id,
    urgency,
    release_date,
    start_date,
    placed_on,
    is_open,
    is_pinned,
    change_id,
    painter_id,
    paint_state,
    paint_due_date,
    painted_on
from jobs
left join painting using (project_id, item_id)
where not is_painting
