-- The forecasts of a night in one row, with the days late by their cause, the costliest first.
--
-- reads: forecasts, packages, rescues

with causes as (
    select
        cause_code,
        cause_stage,
        count(*) as items,
        sum(days_late)::bigint as days_late,
        list_sort(list_distinct(list(partner_id))) as shops
    from forecasts
    -- What holds up an item at its maker is counted there.
    where run_date = $night and days_late > 0 and cause_code != 'upstream'
    group by cause_code, cause_stage
),

open_packages as (
    select
        count(*) as packages,
        count(*) filter (where days_late > 0) as late_packages
    from packages
    where items_in_hand < items
),

last_jobs as (
    select * from forecasts
    where run_date = $night
    qualify row_number() over (partition by project_id, item_id order by family != 'paint') = 1
),

totals as (
    select
        count(*) as items,
        count(*) filter (where days_late > 0) as late_items,
        coalesce(sum(days_late), 0)::bigint as days_late,
        count(*) filter (where days_late = 0 and safe_date > due_date) as tight_items
    from last_jobs
),

remedies as (
    select
        count(*) as moves,
        coalesce(round(sum(days_saved)), 0)::bigint as days_saved
    from rescues
    where run_date = $night
)

select
    *,
    coalesce(
        (select list(causes order by days_late desc, cause_code asc, cause_stage asc) from causes),
        []
    ) as causes
from totals
cross join open_packages
cross join remedies;
