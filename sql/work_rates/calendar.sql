-- yard_days and shop_days: which days are worked, over all the dates that the night can touch.
-- worked_before counts the worked days before a day, so a subtraction counts those of any window.
--
-- reads: families, known_calendar, known_partners
-- writes: shop_days, yard_days

create or replace temp table yard_days as
with margins as (
    select
        max(standard_cycle_days)::integer as cycle_days,
        -- Room for a minimum cycle at one worked day a week, after the longest run of holidays.
        (7 * $minimum_cycle_days + 30)::integer as late_days
    from families
),

days as (
    select
        unnest(generate_series(
            least($first_day::date - margins.cycle_days, $night - $window_days),
            greatest($last_day::date, $night, (select max(day) from known_calendar))
            + margins.cycle_days
            + margins.late_days,
            interval 1 day
        ))::date as day
    from margins
),

factors as (
    select
        days.day,
        case
            when isodow(days.day) not in (select unnest($working_weekdays::integer[])) then 0
            when days.day in (select unnest($holidays::date[])) then 0
            else coalesce(known_calendar.capacity_factor, 1)
        end as capacity_factor
    from days
    left join known_calendar on days.day = known_calendar.day and known_calendar.partner_id is null
)

select
    day,
    capacity_factor,
    capacity_factor > 0 as is_worked,
    count(*) filter (where capacity_factor > 0) over (
        order by day rows between unbounded preceding and 1 preceding
    ) as worked_before
from factors;

create or replace temp table shop_days as
with factors as (
    select
        shops.partner_id,
        yard_days.day,
        yard_days.capacity_factor * coalesce(known_calendar.capacity_factor, 1) as capacity_factor
    from (select distinct partner_id from known_partners) as shops
    cross join yard_days
    left join known_calendar
        on shops.partner_id = known_calendar.partner_id and yard_days.day = known_calendar.day
)

select
    partner_id,
    day,
    capacity_factor,
    capacity_factor > 0 as is_worked,
    count(*) filter (where capacity_factor > 0) over (
        partition by partner_id order by day rows between unbounded preceding and 1 preceding
    ) as worked_before
from factors;
