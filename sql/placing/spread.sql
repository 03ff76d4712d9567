-- Bring a night's rates, loads and urgency mix in line with its allocations.
--
-- reads: allocations, partner_loads, urgency_mix
-- writes: allocations, partner_loads, spread_windows, urgency_mix

create or replace temp table spread_windows as
with windows as (
    select
        family,
        partner_id,
        start_date,
        due_date,
        steady_sum(work) as work
    from allocations
    where run_date = $night and in_plan
    group by family, partner_id, start_date, due_date
)

select
    windows.*,
    list(partner_loads.day) as days,
    count(*) as worked_days
from windows
inner join partner_loads
    on
        windows.family = partner_loads.family
        and windows.partner_id = partner_loads.partner_id
        and windows.start_date <= partner_loads.day
        and windows.due_date > partner_loads.day
where partner_loads.run_date = $night and partner_loads.capacity_factor > 0
group by all;

update allocations set
    work_per_day = if(in_plan, work, null) / (
        select any_value(windows.worked_days)
        from spread_windows as windows
        where
            windows.family = allocations.family
            and windows.partner_id = allocations.partner_id
            and windows.start_date = allocations.start_date
            and windows.due_date = allocations.due_date
    )
where run_date = $night;

update partner_loads set
    new_work = (
        select coalesce(steady_sum(windows.work_per_day), 0)
        from (
            select
                family,
                partner_id,
                unnest(days) as day,
                work / worked_days as work_per_day
            from spread_windows
        ) as windows
        where
            windows.family = partner_loads.family
            and windows.partner_id = partner_loads.partner_id
            and windows.day = partner_loads.day
    )
where run_date = $night;

update partner_loads set load_ratio = (booked_work + new_work) / nullif(capacity, 0)
where run_date = $night;

update urgency_mix set
    new_work = (
        select coalesce(steady_sum(allocations.work), 0)
        from allocations
        where
            allocations.run_date = $night
            and allocations.family = urgency_mix.family
            and allocations.partner_id = urgency_mix.partner_id
            and allocations.in_plan
            and allocations.urgency = urgency_mix.urgency
    )
where run_date = $night;

update urgency_mix set
    open_work = booked_work + new_work,
    share = (booked_work + new_work) / (
        select nullif(steady_sum(shop.booked_work + shop.new_work), 0)
        from urgency_mix as shop
        where
            shop.run_date = $night
            and shop.family = urgency_mix.family
            and shop.partner_id = urgency_mix.partner_id
    )
where run_date = $night;
