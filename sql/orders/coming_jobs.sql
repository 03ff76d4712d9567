-- coming_jobs: work that is not released yet keeps to its plan, unless the shops are behind in the
-- week in which it should end. They are behind if, from some week on, more work both starts and
-- falls due than they can do by then, however it is shared out.
--
-- reads: coming_plans, jobs, weekly_capacity
-- writes: coming_jobs

delete from coming_jobs;

insert into coming_jobs by name
with windows as (
    select
        family,
        material_group,
        remaining_work as work,
        $night as from_day,
        greatest(due_date - 1, $night) as last_day
    from jobs
    where is_open
    union all
    select
        family,
        material_group,
        work,
        start_date as from_day,
        planned_end - 1 as last_day
    from coming_plans
),

-- A null material_group is the whole family.
batches as (
    select
        family,
        material_group,
        date_trunc('week', from_day)::date as first_week,
        date_trunc('week', last_day)::date as last_week,
        steady_sum(work) as work
    from windows
    group by
        grouping sets (
            (family, first_week, last_week), (family, material_group, first_week, last_week)
        )
    having material_group is not null or grouping(material_group) = 1
),

weeks as (
    select
        *,
        sum(capacity) over (pool order by week) as capacity_by_then,
        median(capacity) over pool / 7 as capacity_per_day
    from weekly_capacity
    window pool as (partition by family, material_group)
),

stretches as (
    select
        ending.family,
        ending.material_group,
        ending.week,
        ending.capacity_per_day,
        beginning.week as first_week,
        ending.capacity_by_then - beginning.capacity_by_then + beginning.capacity as capacity,
        steady_sum(batches.work) as work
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
    group by all
),

behind as (
    select
        family,
        material_group,
        week,
        ceil(round(max((work - capacity) / capacity_per_day), 6))::integer as days
    from stretches
    group by family, material_group, week
),

queued as (
    select
        coming_plans.*,
        greatest(whole.days, own_group.days, 0) as days_behind
    from coming_plans
    left join behind as whole
        on
            coming_plans.family = whole.family
            and whole.material_group is null
            and date_trunc('week', coming_plans.planned_end - 1) = whole.week
    left join behind as own_group
        on
            coming_plans.family = own_group.family
            and coming_plans.material_group = own_group.material_group
            and date_trunc('week', coming_plans.planned_end - 1) = own_group.week
),

-- Painting also waits for its making.
made as (
    select
        *,
        max(planned_end + days_behind) filter (where not is_painting)
            over (partition by project_id, item_id) as made_on,
        greatest(planned_end + days_behind, if(is_painting, made_on + takes_days, null))
            as expected_date
    from queued
)

select
    * exclude (takes_days, planned_end, made_on) replace (
        if(is_painting, made_on, start_date) as start_date,
        expected_date - planned_end as days_behind
    )
from made
order by family, project_id, item_id;
