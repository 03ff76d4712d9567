-- The yard's open work in one row, as of the latest night and the changes since.
--
-- reads: item_outlook, jobs, latest_run, packages

with item_totals as (
    select
        count(*) as open_items,
        count(*) filter (where days_late > 0) as late_items,
        coalesce(sum(days_late), 0)::bigint as days_late
    from item_outlook
),

package_totals as (
    select
        count(*) as open_packages,
        count(*) filter (where days_late > 0) as late_packages,
        coalesce(sum(days_late), 0)::bigint as package_days_late
    from packages
    where items_in_hand < items + coming_items
),

presumed as (
    select count(distinct [project_id, item_id]) as presumed_items
    from jobs
    where not is_open and state in ('draft', 'issued')
)

select
    latest_run.run_date,
    item_totals.open_items,
    item_totals.late_items,
    item_totals.days_late,
    package_totals.open_packages,
    package_totals.late_packages,
    package_totals.package_days_late,
    presumed.presumed_items
from latest_run
cross join item_totals
cross join package_totals
cross join presumed
