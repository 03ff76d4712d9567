-- The days that are not worked in full, at each shop and (with no partner_id) in the whole yard.

with days as (
    from shop_days
    union all by name
    from yard_days
)

select
    partner_id,
    capacity_factor::double as capacity_factor,
    day - $night as day
from days
where capacity_factor != 1 and day - $night between $first_day and $last_day;
