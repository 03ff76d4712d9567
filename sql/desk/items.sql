-- A family's items on a night: those placed (scope `plan`), those with no shop (`unallocated`)
-- and, on the latest night, those that the shops held already (`held`).

with items as (
    select
        'plan' as scope,
        run_date as placed_on,
        project_id,
        item_id,
        partner_id,
        work,
        start_date,
        due_date,
        urgency,
        slot_round,
        start_date as busy_from,
        due_date as busy_until
    from allocations
    where run_date = $night and family = $family
    union all by name
    select
        'unallocated' as scope,
        unallocated.project_id,
        unallocated.item_id,
        work_rates.work,
        work_rates.start_date,
        work_rates.due_date,
        work_rates.urgency
    from unallocated
    inner join work_rates using (run_date, project_id, item_id)
    where unallocated.run_date = $night and unallocated.family = $family
    union all by name
    select
        'held' as scope,
        allocations.run_date as placed_on,
        open_work.project_id,
        open_work.item_id,
        open_work.partner_id,
        open_work.work,
        open_work.start_date,
        open_work.due_date,
        open_work.urgency,
        round(100 * open_work.done_share) as percent_done,
        open_work.booked_from as busy_from,
        open_work.booked_until as busy_until
    from open_work
    left join allocations using (project_id, item_id)
    where open_work.run_date = $night and open_work.family = $family
),

specifications as (
    select
        project_id,
        item_id,
        material,
        size,
        weight_kg
    from work_rates
    where run_date <= $night and family = $family
    qualify row_number() over (partition by project_id, item_id order by run_date desc) = 1
),

costs as (
    select
        scorecards.run_date as placed_on,
        case solves.objective
            when 'due' then scorecards.due
            when 'paper' then scorecards.paper
            else scorecards.level
        end as plan_cost
    from scorecards
    inner join solves using (run_date, family)
    where scorecards.family = $family and scorecards.plan = 'final'
)

select
    items.*,
    specifications.material,
    specifications.size,
    specifications.weight_kg,
    allocations.decided_by,
    allocations.change_id,
    allocations.lot_id,
    coalesce(costs.plan_cost, 0) as plan_cost,
    coalesce(allocations.is_pinned, false) as is_pinned,
    allocations.issued_at is not null as is_issued,
    nullif(allocations.engine_partner_id, allocations.partner_id) as moved_from,
    items.scope = 'held' and items.due_date < $night as is_overdue,
    case
        when items.scope = 'unallocated' then 'unallocated'
        when items.percent_done is not null then 'started'
        when items.placed_on is null then 'came_placed'
        when allocations.issued_at is not null then 'issued'
        when allocations.is_pinned then 'pinned'
        else 'draft'
    end as state
from items
left join specifications using (project_id, item_id)
left join costs using (placed_on)
left join allocations
    on
        items.placed_on = allocations.run_date
        and items.project_id = allocations.project_id
        and items.item_id = allocations.item_id
order by items.scope != 'unallocated', items.scope = 'held', items.project_id, items.item_id;
