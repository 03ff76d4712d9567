-- capacity_outlook: held and coming work against measured capacity, for $weeks_ahead weeks. A job's
-- work is spread evenly over the worked days that are left to it. No shop's queue is played.
--
-- reads: coming_plans, families, jobs, known_partners, weekly_capacity, yard_days
-- writes: capacity_outlook

delete from capacity_outlook;

insert into capacity_outlook by name
with mondays as (
    select date_trunc('week', $night)::date + 7 * unnest(range($weeks_ahead))::integer as monday
),

-- What is over of this week does not count.
weeks as (
    select
        mondays.monday as week,
        first_day.worked_before as first_workday,
        next_monday.worked_before as end_workday
    from mondays
    inner join yard_days as first_day on greatest(mondays.monday, $night) = first_day.day
    inner join yard_days as next_monday on mondays.monday + 7 = next_monday.day
),

windows as (
    select
        family,
        material_group,
        remaining_work as work,
        false as is_coming,
        greatest(open_from, held_until) as from_day,
        greatest(open_until, held_until + $minimum_cycle_days::integer) as until_day
    from jobs
    where is_open
    union all
    select
        family,
        material_group,
        work,
        true as is_coming,
        start_date as from_day,
        planned_end as until_day
    from coming_plans
),

-- Past the end of the calendar, every week is an ordinary one.
spread as (
    select
        windows.family,
        windows.material_group,
        windows.is_coming,
        first_day.worked_before as first_workday,
        greatest(
            last_day.worked_before
            + (windows.until_day - last_day.day) * len($working_weekdays) // 7,
            first_day.worked_before + 1
        ) as end_workday,
        steady_sum(windows.work) as work
    from windows
    inner join yard_days as first_day on windows.from_day = first_day.day
    asof inner join yard_days as last_day on windows.until_day >= last_day.day
    group by all
),

shares as (
    select
        spread.family,
        spread.material_group,
        spread.is_coming,
        weeks.week,
        spread.work / (spread.end_workday - spread.first_workday) * (
            least(spread.end_workday, weeks.end_workday)
            - greatest(spread.first_workday, weeks.first_workday)
        ) as work
    from spread
    inner join weeks
        on spread.first_workday < weeks.end_workday and spread.end_workday > weeks.first_workday
),

demand as (
    select
        family,
        material_group,
        week,
        steady_sum(work) as work,
        steady_sum(if(is_coming, work, 0)) as coming_work
    from shares
    group by grouping sets ((family, week), (family, material_group, week))
    having material_group is not null or grouping(material_group) = 1
),

pools as (
    select distinct columns('^(family|material_group)$') from demand
    union
    select
        family,
        null as material_group
    from known_partners
)

select
    $night as run_date,
    pools.family,
    pools.material_group,
    weeks.week,
    families.work_unit,
    coalesce(demand.work, 0) as work,
    coalesce(demand.coming_work, 0) as coming_work,
    coalesce(supply.capacity, 0) as capacity,
    greatest(round(coalesce(demand.work, 0) - coalesce(supply.capacity, 0), 6), 0) as shortfall
from pools
cross join weeks
inner join families using (family)
left join demand
    on
        pools.family = demand.family
        and pools.material_group is not distinct from demand.material_group
        and weeks.week = demand.week
left join weekly_capacity as supply
    on
        pools.family = supply.family
        and pools.material_group is not distinct from supply.material_group
        and weeks.week = supply.week
order by pools.family, pools.material_group nulls first, weeks.week;
