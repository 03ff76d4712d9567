-- booked_days: the open work, spread evenly over the days on which its shop works.
--
-- reads: open_work, shop_days
-- writes: booked_days

create or replace temp table booked_days as
with windows as (
    select
        family,
        partner_id,
        booked_from,
        booked_until,
        steady_sum(remaining_work) as work
    from open_work
    group by family, partner_id, booked_from, booked_until
),

spread as (
    select
        windows.family,
        windows.partner_id,
        shop_days.day,
        shop_days.capacity_factor,
        windows.work / count(*) over (
            partition by
                windows.family, windows.partner_id, windows.booked_from, windows.booked_until
        ) as work
    from windows
    inner join shop_days
        on
            windows.partner_id = shop_days.partner_id
            and windows.booked_from <= shop_days.day
            and windows.booked_until > shop_days.day
    where shop_days.is_worked
)

select
    family,
    partner_id,
    day,
    capacity_factor,
    steady_sum(work) as booked_work
from spread
group by family, partner_id, day, capacity_factor;
