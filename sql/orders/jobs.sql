-- Enter what tonight's inputs say in the order book. standing.sql adds what has been decided.
--
-- reads: item_specs, item_states, jobs
-- writes: allocations, jobs

delete from jobs
using item_states
where
    jobs.project_id = item_states.project_id
    and jobs.item_id = item_states.item_id
    and jobs.is_painting = item_states.is_painting;

update jobs set
    is_open = false,
    state = 'cancelled',
    partner_id = null,
    remaining_work = 0,
    days_late = null,
    reason = if(is_painting, 'It is no longer to be painted.', 'It is no longer in its drawing.')
where is_open;

insert into jobs by name
select
    item_states.family,
    item_states.project_id,
    item_states.item_id,
    item_states.package_id,
    item_states.partner_id,
    item_states.is_painting,
    item_states.work,
    item_states.work_unit,
    item_states.requested_due_date as due_date,
    item_states.shipped_on,
    item_states.revision,
    item_states.material,
    item_states.size,
    item_states.schedule,
    item_states.wall_mm,
    item_states.weight_kg,
    item_states.length_mm,
    item_states.shop_welds,
    item_states.quantity,
    item_states.lot_id,
    item_states.urgency,
    item_states.release_date,
    item_states.start_date,
    item_states.due_date as planned_due_date,
    item_states.given_partner_id,
    item_states.stage_on,
    item_states.done_share,
    item_states.last_report_date,
    item_states.is_open,
    item_states.planned_cycle_days as cycle_days,
    item_specs.spec_id,
    if(item_states.is_painting and item_states.stage = 'shipped', 'painted', item_states.stage)
        as stage,
    spec_digest(item_states) as spec_digest,
    coalesce(item_states.material_group, item_states.grade_group) as material_group,
    case
        when item_states.state = 'tonight' then item_states.work -- as the plan counts it
        when item_states.is_open then item_states.work * (1 - coalesce(item_states.done_share, 0))
        else 0
    end as remaining_work,
    if(item_states.is_open, item_states.open_from, null) as open_from,
    if(item_states.is_open, item_states.open_until, null) as open_until,
    case
        when item_states.is_open or item_states.shipped_on is not null
            then greatest(coalesce(item_states.shipped_on, $night) - requested_due_date, 0)
    end as days_late
from item_states
left join item_specs using (project_id, item_id, is_painting);

-- An allocation follows the revisions of its item.
update allocations set
    work = coalesce(jobs.work, allocations.work),
    start_date = jobs.start_date,
    due_date = jobs.planned_due_date,
    urgency = jobs.urgency,
    lot_id = jobs.lot_id
from jobs
where
    allocations.family = jobs.family
    and allocations.project_id = jobs.project_id
    and allocations.item_id = jobs.item_id
    and jobs.is_open;
