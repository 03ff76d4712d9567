-- closures: the shops' long closures, each with the last night that placed work in ignorance of it.
-- Later nights have allowed for it.
--
-- reads: night_closures, runs, shop_days, yard_days
-- writes: closures

delete from closures;

insert into closures by name
with runs_of_days as (
    select
        shop_days.partner_id,
        min(shop_days.day) as from_day,
        max(shop_days.day) as to_day,
        count(*) as working_days
    from shop_days
    inner join yard_days using (day)
    where yard_days.is_worked and not shop_days.is_worked
    -- The closed days of one run have the same count of days worked before.
    group by shop_days.partner_id, shop_days.worked_before
    having working_days >= $minimum_cycle_days and to_day >= $night
)

select
    found.*,
    coalesce(
        earlier.unknown_until,
        (
            select max(runs.run_date) from runs
            where runs.status = 'succeeded'
        ),
        $night - 1
    ) as unknown_until
from runs_of_days as found
left join night_closures as earlier
    on
        found.partner_id = earlier.partner_id
        and greatest(found.from_day, $night) >= earlier.from_day
        and found.to_day <= earlier.to_day;
