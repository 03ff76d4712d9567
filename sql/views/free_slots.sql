-- The room left at each shop on each day, after the latest night's plan.
--
-- reads: latest_run, partner_capacities, partner_loads

with days as (
    select
        loads.run_date,
        loads.family,
        loads.partner_id,
        loads.day,
        shops.work_unit,
        loads.capacity,
        loads.capacity * (1 + shops.virtual_share) as with_virtual,
        loads.booked_work + loads.new_work as planned_work
    from partner_loads as loads
    inner join partner_capacities as shops using (run_date, family, partner_id)
    inner join latest_run using (run_date)
)

select
    run_date,
    family,
    partner_id,
    day,
    work_unit,
    capacity,
    planned_work,
    greatest(capacity - planned_work, 0) as free_work,
    greatest(with_virtual - greatest(planned_work, capacity), 0) as free_virtual_work,
    greatest(planned_work - with_virtual, 0) as overload_work
from days
