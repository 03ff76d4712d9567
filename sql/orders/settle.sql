-- settled_items: those finished so long ago that no shop is judged by them, and of which nothing
-- has been said since the night before. A night leaves them out, so its time does not grow with the
-- years. Their rows in the order book stay as they are.

create or replace temp table settled_items as
with previous as (
    select max(run_date) as night from runs
    where status = 'succeeded' and run_date < $night
),

versions as (
    select columns('^(project_id|item_id|read_on|known_from|known_until)$') from input_items
    union all
    select columns('^(project_id|item_id|read_on|known_from|known_until)$') from input_spools
    union all
    select columns('^(project_id|item_id|read_on|known_from|known_until)$') from input_welds
    union all
    select columns('^(project_id|item_id|read_on|known_from|known_until)$') from input_progress
    union all
    select columns('^(project_id|item_id|read_on|known_from|known_until)$') from input_quality
),

spoken_of as (
    select versions.item_id
    from versions
    cross join previous
    where
        versions.read_on > previous.night
        or versions.known_from between previous.night + 1 and $night
        or versions.known_until between previous.night + 1 and $night
),

-- Each shop's latest report stays in sight, since it shows that the shop reports at all.
latest_reports as (
    select arg_max(item_id, (last_report_date, item_id)) as item_id
    from jobs
    where last_report_date is not null and state != 'cancelled'
    group by family, partner_id
),

unsettled as (
    select
        project_id,
        item_id
    from jobs
    where
        is_open
        or greatest(last_report_date, if(stage is null, planned_due_date, null), held_since)
        >= $night - greatest($pace_days, $window_days, $stale_progress_days)::integer
)

select
    project_id,
    item_id
from jobs
anti join unsettled using (project_id, item_id)
-- By the id alone: a drawing or a report need not name the project.
anti join spoken_of using (item_id)
anti join latest_reports using (item_id);
