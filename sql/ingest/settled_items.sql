-- settled_items: those that a night leaves out, so that its time does not grow with the years. They
-- were finished so long ago that no shop is judged by them, and nothing has been said of them since
-- the night before. Their rows in the order book stay as they are. With $every_item there are none.
--
-- reads: input_items, input_progress, input_quality, input_spools, input_welds, jobs,
--     order_changes, runs
-- writes: settled_items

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

-- Each shop's latest report stays active, since it shows that the shop reports at all.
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
        -- By the id alone: a drawing or a report need not name the project.
        or item_id in (from spoken_of)
        or item_id in (from latest_reports)
    union all
    select
        project_id,
        item_id
    from order_changes
    where issued_at is null
)

select
    project_id,
    item_id
from jobs
anti join unsettled using (project_id, item_id)
where not $every_item;
