-- The calendar of the shops of $family over the $pace_days before $night; yesterday is day -1.
--
-- reads: shop_days, shop_numbers

select
    shop_numbers.shop,
    shop_days.capacity_factor,
    shop_days.day - $night as day
from shop_numbers
inner join shop_days using (partner_id)
where
    shop_numbers.family = $family
    and shop_days.day >= $night - $pace_days
    and shop_days.day < $night;
