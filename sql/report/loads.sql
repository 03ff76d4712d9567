-- A family's shop-days as the charts show them: to the last day that was levelled, and at least
-- four weeks. Where that is over $most_days, the fullest day of each few stands for them all.
--
-- reads: partner_loads, solves

with period as (
    select
        greatest(max(last_day), $night + 27) as to_day,
        (to_day - $night) // $most_days + 1 as days_each
    from solves
    where run_date = $night and family = $family
)

select
    loads.partner_id,
    loads.day,
    loads.capacity,
    loads.booked_work,
    loads.new_work,
    loads.load_ratio,
    period.days_each,
    $night + ((loads.day - $night) // period.days_each * period.days_each)::integer as from_day
from partner_loads as loads
cross join period
where loads.run_date = $night and loads.family = $family and loads.day <= period.to_day
qualify
    row_number() over (
        partition by loads.partner_id, from_day
        order by loads.load_ratio desc nulls last, loads.day asc
    ) = 1
order by loads.partner_id, loads.day;
