-- short_days: the calendar, stored so that forecasts can be made from the published tables alone.
--
-- reads: shop_days, yard_days
-- writes: short_days

delete from short_days;

insert into short_days by name
with days as (
    from shop_days
    union all by name
    from yard_days
)

select
    partner_id,
    day,
    capacity_factor
from days
where capacity_factor != list_contains($working_weekdays, isodow(day))::integer;
