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

sightings as (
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
    sightings.family,
    sightings.job,
    sightings.seen,
    sightings.project_id,
    sightings.partner_id,
    sightings.maker_id,
    sightings.material,
    sightings.schedule,
    sightings.size,
    sightings.wall_mm,
    sightings.shop_welds,
    sightings.weight_kg,
    sightings.length_mm,
    progress.done_share,
    null::integer as delayed_until,
    coalesce(sightings.work, 0) as work,
    list_position($urgencies, sightings.urgency)::bigint - 1 as urgency,
    sightings.start_date - $night as start,
    sightings.due_date - $night as due,
    coalesce(progress.happened_on, sightings.start_date) - $night as stage_day,
    sightings.shipped_on - $night as shipped
from sightings
asof left join progress
    on
        sightings.family = progress.family
        and sightings.project_id = progress.project_id
        and sightings.item_id = progress.item_id
        and sightings.heard_through >= progress.happened_on
order by sightings.seen, sightings.job;
