-- All that a workbook may ever have said of the planned items in `mentioned`.
--
-- reads: allocations, input_items, jobs, mentioned, withdrawn_allocations, work_rates

with planned as (
    select * rename (shop_welds as joint_count)
    from work_rates
    semi join mentioned using (project_id, item_id)
),

said as (
    select * from planned
    union all by name
    select * replace (requested_due_date as due_date) from planned
    union all by name
    select * rename (shop_welds as joint_count) from jobs
    union all by name
    select * replace (planned_due_date as due_date) from jobs
    union all by name
    select * from allocations
    union all by name
    select * from withdrawn_allocations
    union all by name
    select * from input_items
)

select
    project_id,
    item_id,
    start_date,
    due_date,
    material,
    size,
    joint_count::double as joint_count,
    weight_kg,
    work
from said
semi join planned using (project_id, item_id);
