-- The row of `outlook`, with the proposed moves and the late items by family and by cause.
-- Moves are counted in items. There is no row for an earlier night than the latest.
--
-- reads: item_outlook, outlook, plan_status, rescues, stuck_jobs

with causes as (
    select
        cause_code,
        cause_stage,
        count(*) as items,
        sum(days_late)::bigint as days_late,
        list_sort(list_distinct(list(partner_id))) as shops
    from item_outlook
    where days_late > 0
    group by cause_code, cause_stage
),

families as (
    select
        family,
        count(*) as items
    from item_outlook
    where days_late > 0
    group by family
),

remedies as (
    select
        count(distinct [project_id, item_id]) as moves,
        coalesce(round(sum(days_saved)), 0)::bigint as days_saved
    from rescues
)

select
    outlook.* exclude (open_items, open_packages),
    outlook.open_items as items,
    outlook.open_packages as packages,
    remedies.*,
    plan_status.are_moves_current,
    (select count(distinct [stuck_jobs.project_id, stuck_jobs.item_id]) from stuck_jobs) as stuck,
    coalesce((select list(families order by family = 'paint', family) from families), [])
        as families,
    (
        select count(*) from item_outlook
        where item_outlook.days_late = 0 and item_outlook.safe_date > item_outlook.due_date
    ) as tight_items,
    coalesce(
        (select list(causes order by days_late desc, cause_code asc, cause_stage asc) from causes),
        []
    ) as causes
from outlook
cross join remedies
cross join plan_status
where outlook.run_date = $night;
