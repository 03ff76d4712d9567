-- A package is ready when the last of its items is. An item's last job is the one that ends last.
-- Items that are not released yet count in its dates.
--
-- reads: coming_jobs, forecasts, item_outlook, jobs, latest_run, need_dates, package_forecasts

with dated as (
    select
        jobs.project_id,
        jobs.package_id,
        jobs.item_id,
        jobs.family,
        jobs.partner_id,
        jobs.due_date,
        jobs.is_open,
        item_outlook.days_late,
        item_outlook.cause_code,
        item_outlook.cause,
        item_outlook.cause_stage,
        jobs.is_painting,
        false as is_coming,
        coalesce(jobs.received_on, jobs.shipped_on, jobs.planned_due_date) as in_hand_on,
        coalesce(forecasts.expected_date, in_hand_on) as expected_date,
        coalesce(forecasts.safe_date, in_hand_on) as safe_date
    from jobs
    left join forecasts using (family, project_id, item_id)
    left join item_outlook using (project_id, item_id)
    where jobs.package_id is not null and jobs.state != 'cancelled'
    union all by name
    select
        project_id,
        package_id,
        item_id,
        family,
        due_date,
        true as is_open,
        case when days_behind > 0 then 'no_capacity' else 'unreleased' end as cause_code,
        case
            when days_behind > 0 then 'The shops lack the capacity for it'
            else 'It is not released yet'
        end as cause,
        'making' as cause_stage,
        is_painting,
        true as is_coming,
        expected_date,
        expected_date as safe_date
    from coming_jobs
    where package_id is not null
),

totals as (
    select
        project_id,
        package_id,
        count(distinct item_id) filter (where not is_coming) as items,
        count(distinct item_id) filter (where is_coming) as coming_items,
        count(distinct item_id) filter (where is_open and not is_coming) as open_items,
        count(distinct item_id) filter (where days_late > 0) as late_items,
        max(due_date) as due_date,
        max(safe_date) as safe_date
    from dated
    group by project_id, package_id
),

last_jobs as (
    select *
    from dated
    qualify row_number() over (
        partition by project_id, package_id
        order by is_open desc, expected_date desc, safe_date desc, item_id asc, is_painting desc
    ) = 1
)

select
    latest_run.run_date,
    totals.project_id,
    totals.package_id,
    totals.items,
    totals.items - totals.open_items as items_in_hand,
    totals.late_items,
    totals.due_date,
    last_jobs.expected_date,
    coalesce(package_forecasts.safe_date, totals.safe_date) as safe_date,
    greatest(last_jobs.expected_date - coalesce(need_dates.need_date, totals.due_date), 0)
        as days_late,
    last_jobs.item_id as last_item_id,
    last_jobs.family,
    last_jobs.partner_id,
    last_jobs.cause_code,
    last_jobs.cause,
    last_jobs.cause_stage,
    coalesce(need_dates.need_date, totals.due_date) as need_date,
    totals.coming_items,
    coalesce(
        package_forecasts.ready_chance,
        (last_jobs.expected_date <= coalesce(need_dates.need_date, totals.due_date))::double
    ) as ready_chance
from totals
inner join last_jobs using (project_id, package_id)
left join need_dates using (project_id, package_id)
left join package_forecasts using (project_id, package_id)
cross join latest_run
