-- The jobs that each package still waits for, with the day on which it is needed. Days count from
-- $night. Only a job that is not released yet has an expected day here.
--
-- reads: coming_jobs, jobs, need_dates

with all_jobs as (
    select
        family,
        project_id,
        item_id,
        package_id,
        due_date,
        is_open
    from jobs
    where package_id is not null and state != 'cancelled'
    union all by name
    select
        family,
        project_id,
        item_id,
        package_id,
        due_date,
        true as is_open,
        expected_date - $night as expected,
        expected_date - start_date as planned_days
    from coming_jobs
    where package_id is not null
)

select
    all_jobs.family,
    project_id,
    all_jobs.item_id,
    package_id,
    all_jobs.expected,
    all_jobs.planned_days,
    coalesce(
        need_dates.need_date, max(all_jobs.due_date) over (partition by project_id, package_id)
    ) - $night as needed
from all_jobs
left join need_dates using (project_id, package_id)
qualify all_jobs.is_open
order by project_id, package_id, all_jobs.item_id, all_jobs.family;
