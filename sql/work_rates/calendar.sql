-- yard_days and shop_days: which days are worked, over all the dates that the night can touch.
-- worked_before counts the worked days before a day, so a subtraction counts those of any window.
--
-- reads: families, input_materials, item_span, known_calendar, known_partners, planner_closures,
--     planner_materials, planner_overtime
-- writes: calendar_days, shop_days, yard_days

-- The closures that a planner recorded count as rows of the calendar file. A row opens a day off
-- if it is about that day alone, or about days off only: a slow month leaves its Sundays free.
create or replace temp table calendar_days as
with closed as (
    select distinct
        partner_id,
        from_day + unnest(range(to_day - from_day + 1))::integer as day,
        0::double as capacity_factor
    from planner_closures
    where run_date <= $night
),

range_days as (
    select
        first_day,
        more_days,
        first_day + unnest(range(more_days + 1))::integer as day
    from known_calendar
    group by first_day, more_days
),

ranges as (
    select
        first_day,
        more_days,
        more_days = 0 or bool_and(
            not list_contains($working_weekdays::integer[], isodow(day))
            or list_contains($holidays::date[], day)
        ) as opens
    from range_days
    group by first_day, more_days
)

select * from closed
union all by name
select * exclude (first_day, more_days) from known_calendar
inner join ranges using (first_day, more_days)
anti join closed using (partner_id, day);

create or replace temp table yard_days as
with margins as (
    select
        max(standard_cycle_days)::integer as cycle_days,
        -- Room for a minimum cycle at one worked day a week, after the longest run of holidays.
        (7 * $minimum_cycle_days + 30)::integer as late_days,
        -- Painting is booked from the day on which the item is expected, which may be late.
        if($painting, $paint_cycle_days + $farthest_slip, 0)::integer as painting_days
    from families
),

days as (
    select
        unnest(generate_series(
            least(item_span.first_day - margins.cycle_days, $night - $window_days),
            greatest(
                greatest(item_span.last_day, $night) + margins.painting_days,
                $night + 7 * $weeks_ahead::integer,
                (select max(day) from calendar_days),
                (select max(material_date) from input_materials),
                (select max(material_date) from planner_materials)
            )
            + margins.cycle_days
            + margins.late_days,
            interval 1 day
        ))::date as day
    from margins
    cross join item_span
),

factors as (
    select
        days.day,
        case
            when calendar_days.opens then calendar_days.capacity_factor
            when isodow(days.day) not in (select unnest($working_weekdays::integer[])) then 0
            when days.day in (select unnest($holidays::date[])) then 0
            else coalesce(calendar_days.capacity_factor, 1)
        end as capacity_factor
    from days
    left join calendar_days on days.day = calendar_days.day and calendar_days.partner_id is null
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
with overtime as (
    select
        partner_id,
        day,
        max(extra) as extra
    from planner_overtime
    where run_date <= $night
    group by partner_id, day
),

factors as (
    select
        shops.partner_id,
        yard_days.day,
        case
            when calendar_days.opens and not yard_days.is_worked then calendar_days.capacity_factor
            else yard_days.capacity_factor * coalesce(calendar_days.capacity_factor, 1)
        end * (1 + coalesce(overtime.extra, 0)) as capacity_factor
    from (select distinct partner_id from known_partners) as shops
    cross join yard_days
    left join calendar_days
        on shops.partner_id = calendar_days.partner_id and yard_days.day = calendar_days.day
    left join overtime on shops.partner_id = overtime.partner_id and yard_days.day = overtime.day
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
