-- A project is ready when the last of its items is, in a package or not.
--
-- reads: forecasts, item_outlook, jobs, latest_run, packages

with dated as (
    select
        jobs.project_id,
        jobs.item_id,
        jobs.due_date,
        jobs.is_open,
        item_outlook.days_late,
        coalesce(forecasts.expected_date, jobs.shipped_on, jobs.planned_due_date) as expected_date,
        coalesce(forecasts.safe_date, jobs.shipped_on, jobs.planned_due_date) as safe_date
    from jobs
    left join forecasts using (family, project_id, item_id)
    left join item_outlook using (project_id, item_id)
    where jobs.state != 'cancelled'
),

totals as (
    select
        project_id,
        count(distinct item_id) as items,
        count(distinct item_id) filter (where is_open) as open_items,
        count(distinct item_id) filter (where days_late > 0) as late_items,
        max(due_date) as due_date,
        max(expected_date) as expected_date,
        max(safe_date) as safe_date,
        first(item_id order by is_open desc, expected_date desc, safe_date desc, item_id asc)
            as last_item_id
    from dated
    group by project_id
),

packaged as (
    select
        project_id,
        count(*) as packages,
        max(safe_date) filter (where coming_items = 0) as safe_date,
        count(*) filter (where days_late > 0 and items_in_hand < items + coming_items)
            as late_packages
    from packages
    group by project_id
)

select
    latest_run.run_date,
    totals.project_id,
    coalesce(packaged.packages, 0) as packages,
    coalesce(packaged.late_packages, 0) as late_packages,
    totals.items,
    totals.items - totals.open_items as items_in_hand,
    totals.late_items,
    totals.due_date,
    totals.expected_date,
    greatest(totals.safe_date, packaged.safe_date) as safe_date,
    greatest(totals.expected_date - totals.due_date, 0) as days_late,
    totals.last_item_id
from totals
left join packaged using (project_id)
cross join latest_run
