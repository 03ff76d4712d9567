-- weeks_behind: the days by which the shops must overrun the work that is due in each week, however
-- it is shared out. They are behind if, from some week on, more work both starts and falls due than
-- they can do by then. A null material_group is the whole family.
--
-- reads: capacity_outlook, work_windows
-- writes: weeks_behind

create or replace table weeks_behind as
with batches as (
    select
        family,
        material_group,
        date_trunc('week', from_day)::date as first_week,
        date_trunc('week', until_day - 1)::date as last_week,
        steady_sum(work) as work
    from work_windows
    group by
        grouping sets (
            (family, first_week, last_week), (family, material_group, first_week, last_week)
        )
    having material_group is not null or grouping(material_group) = 1
),

weeks as (
    select
        family,
        material_group,
        week,
        capacity,
        sum(capacity) over (pool order by week) as capacity_by_then,
        median(capacity) over (pool) / 7 as capacity_per_day
    from capacity_outlook
    window pool as (partition by family, material_group)
),

stretches as (
    select
        ending.family,
        ending.material_group,
        ending.week,
        ending.capacity_per_day,
        steady_sum(batches.work)
        - (ending.capacity_by_then - beginning.capacity_by_then + beginning.capacity) as excess
    from weeks as ending
    inner join weeks as beginning
        on
            ending.family = beginning.family
            and ending.material_group is not distinct from beginning.material_group
            and ending.week >= beginning.week
    inner join batches
        on
            ending.family = batches.family
            and ending.material_group is not distinct from batches.material_group
            and beginning.week <= batches.first_week
            and ending.week >= batches.last_week
    where ending.capacity_per_day > 0
    group by
        ending.family, ending.material_group, ending.week, ending.capacity_per_day,
        ending.capacity_by_then, beginning.week, beginning.capacity_by_then, beginning.capacity
)

select
    family,
    material_group,
    week,
    ceil(round(max(excess / capacity_per_day), 6))::integer as days
from stretches
group by family, material_group, week
having days > 0;
