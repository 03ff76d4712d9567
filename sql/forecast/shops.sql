-- Each shop's pace and habits, a row an urgency. Days count from $night.
--
-- reads: partner_capacities, shop_habits

select
    shops.family,
    shops.partner_id,
    urgencies.urgency,
    coalesce(shops.measured_capacity, shops.capacity) as pace,
    coalesce(shops.stall_factor, 1) as stall_factor,
    coalesce(habits.days_before, 0) as days_before,
    coalesce(habits.days_after, 0) as days_after,
    coalesce(habits.reports_what != 'nothing', false) as reports,
    least(coalesce(habits.known_through - $night, -1), -1) as known_through,
    -- Shipments tell of work that was done this long before them.
    max(if(habits.reports_what = 'shipments', habits.days_after, 0))
        over (partition by shops.family, shops.partner_id) as blind_days
from partner_capacities as shops
cross join range(3) as urgencies (urgency)
left join shop_habits as habits
    on
        shops.family = habits.family
        and shops.partner_id = habits.partner_id
        and habits.run_date = $night
        and habits.urgency = list_extract($urgencies, urgencies.urgency + 1)
where shops.run_date = $night
order by shops.family, shops.partner_id, urgencies.urgency;
