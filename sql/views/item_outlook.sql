-- Each open item once, by its last job. Every total and breakdown of lateness is taken from here.
--
-- reads: forecasts

with last_jobs as (
    select * from forecasts
    qualify row_number() over (partition by project_id, item_id order by family != 'paint') = 1
),

-- Where the painting is late because the making is, the making is what holds the item up.
late_making as (
    select forecasts.*
    from forecasts
    inner join last_jobs using (project_id, item_id)
    where
        last_jobs.cause_code = 'upstream'
        and forecasts.family != last_jobs.family
        and forecasts.days_late > 0
)

select
    last_jobs.run_date,
    project_id,
    item_id,
    last_jobs.package_id,
    last_jobs.due_date,
    last_jobs.expected_date,
    last_jobs.safe_date,
    last_jobs.late_chance,
    last_jobs.days_late,
    last_jobs.cause_stage,
    coalesce(late_making.family, last_jobs.family) as family,
    case
        when late_making.family is null then last_jobs.partner_id
        else late_making.partner_id
    end as partner_id,
    coalesce(late_making.cause_code, last_jobs.cause_code) as cause_code,
    coalesce(late_making.cause, last_jobs.cause) as cause
from last_jobs
left join late_making using (project_id, item_id)
