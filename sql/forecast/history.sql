-- The jobs that were open one week ago, two weeks ago and so on, as their shops' reports then
-- showed them, beside what is known tonight of their shipping. Days count from $night.
--
-- reads: jobs, reports, shop_habits

with lags as (
    select
        family,
        partner_id,
        least(max(known_through) - $night, -1)::integer as known_through
    from shop_habits
    where run_date = $night and reports_what != 'nothing'
    group by family, partner_id
),

held as (
    select
        jobs.*,
        lags.known_through,
        row_number() over (order by jobs.family, jobs.project_id, jobs.item_id) as job,
        case
            when jobs.is_painting then jobs.start_date
            when jobs.held_since > coalesce(jobs.placed_on, jobs.release_date) then jobs.held_since
            else least(jobs.release_date, jobs.start_date)
        end as came_on
    from jobs
    inner join lags using (family, partner_id)
    where
        (jobs.is_open or jobs.shipped_on > $night - 7 * $history_weeks::integer)
        and jobs.is_painting = jobs.has_left_maker
),

snapshots as (
    select
        held.*,
        weeks.seen,
        $night + weeks.seen::integer + held.known_through as heard_through
    from held
    cross join range(-7 * $history_weeks::integer, 0, 7) as weeks (seen)
    where
        held.came_on - $night <= weeks.seen
        and coalesce(held.shipped_on - $night > weeks.seen + held.known_through, true)
),

progress as (
    select
        reports.family,
        reports.project_id,
        reports.item_id,
        reports.happened_on,
        max(reports.done_share) as done_share
    from reports
    semi join held using (family, project_id, item_id)
    where reports.done_share < 1
    group by reports.family, reports.project_id, reports.item_id, reports.happened_on
)

select
    snapshots.family,
    snapshots.job,
    snapshots.seen,
    snapshots.project_id,
    snapshots.package_id,
    snapshots.partner_id,
    snapshots.maker_id,
    snapshots.material,
    snapshots.schedule,
    snapshots.size,
    snapshots.wall_mm,
    snapshots.shop_welds,
    snapshots.weight_kg,
    snapshots.length_mm,
    progress.done_share,
    if(snapshots.is_painting, snapshots.cycle_days, null) as least_cycle,
    coalesce(snapshots.work, 0) as work,
    list_position($urgencies, snapshots.urgency)::bigint - 1 as urgency,
    snapshots.start_date - $night as start,
    snapshots.due_date - $night as due,
    coalesce(progress.happened_on, snapshots.start_date) - $night as stage_day,
    snapshots.shipped_on - $night as shipped
from snapshots
asof left join progress
    on
        snapshots.family = progress.family
        and snapshots.project_id = progress.project_id
        and snapshots.item_id = progress.item_id
        and snapshots.heard_through >= progress.happened_on
order by snapshots.seen, snapshots.job;
