-- coming_jobs: work that is not released yet keeps to its plan, unless the shops are behind in the
-- week in which it should end. Painting also waits for its making.
--
-- reads: coming_plans, weeks_behind
-- writes: coming_jobs

delete from coming_jobs;

insert into coming_jobs by name
with queued as (
    select
        coming_plans.*,
        coming_plans.planned_end + (
            select coalesce(max(behind.days), 0)
            from weeks_behind as behind
            where
                behind.family = coming_plans.family
                and behind.week = date_trunc('week', coming_plans.planned_end - 1)
                and (
                    behind.material_group is null
                    or behind.material_group = coming_plans.material_group
                )
        ) as own_end
    from coming_plans
),

made as (
    select
        *,
        max(own_end) filter (where not is_painting)
            over (partition by project_id, item_id) as made_on
    from queued
)

select
    * exclude (takes_days, planned_end, own_end, made_on)
    replace (if(is_painting, made_on, start_date) as start_date),
    if(is_painting, greatest(own_end, made_on + takes_days), own_end) as expected_date
from made
order by family, project_id, item_id;
