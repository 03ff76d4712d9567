-- The latest night's plan, with the shops' names and the unit of work.
--
-- reads: allocations, latest_run, partner_capacities

select
    allocations.run_date,
    allocations.family,
    allocations.project_id,
    allocations.item_id,
    allocations.partner_id,
    shops.name,
    allocations.work,
    shops.work_unit,
    allocations.work_per_day,
    allocations.start_date,
    allocations.due_date,
    allocations.urgency,
    allocations.decided_by,
    allocations.slot_round,
    allocations.is_pinned,
    allocations.issued_at
from allocations
inner join partner_capacities as shops using (run_date, family, partner_id)
inner join latest_run using (run_date)
