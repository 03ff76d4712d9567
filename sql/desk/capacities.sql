-- Each shop's declared, measured and planned capacity over the last $days, and its habits.
--
-- reads: partner_capacities, shop_habits

with habits as (
    select * from shop_habits
    where urgency = 'normal'
)

select
    shops.run_date,
    shops.partner_id,
    shops.declared_capacity,
    shops.measured_capacity,
    shops.measured_low,
    shops.measured_high,
    shops.capacity,
    shops.busy_days,
    habits.days_before,
    habits.days_after,
    habits.reports_what,
    habits.report_lag_days,
    habits.report_every_days
from partner_capacities as shops
left join habits using (run_date, family, partner_id)
where
    shops.family = $family
    and shops.run_date between $night - $days::integer and $night
    and shops.measured_capacity is not null
order by shops.run_date;
