-- shop_truthfulness: how far what each shop has said in the $pace_days before $night has held.
-- A report that was put right by the next night was a slip, and does not count.
--
-- reads: input_progress, item_states
-- writes: shop_truthfulness

create or replace temp table shop_truthfulness as
with said as (
    select
        item_states.family,
        project_id,
        item_id,
        input_progress.record,
        input_progress.version,
        input_progress.stage,
        input_progress.promised_date,
        input_progress.known_from,
        input_progress.known_until,
        item_states.shipped_on,
        item_states.credited_partner_id as partner_id,
        coalesce(input_progress.event_date, input_progress.report_date) as happened_on
    from input_progress
    inner join item_states using (project_id, item_id)
    where
        input_progress.known_from between $night - $pace_days::integer and $night
        and input_progress.weld_id is null
        and input_progress.quantity is null
        and input_progress.record != 'status'
        and item_states.state in ('open', 'shipped')
        and item_states.is_painting = starts_with(input_progress.record, 'paint')
        and coalesce(input_progress.partner_id = item_states.credited_partner_id, true)
),

followed as (
    select
        *,
        stage in ('started', 'cut', 'fitted', 'welded', 'inspected', 'shipped', 'painted')
            as is_progress,
        lead(version) over later is not null and known_until > known_from and (
            lead(stage) over later is null
            or lead(happened_on) over later - happened_on > $reporting_lag_days
        ) as is_withdrawn
    from said
    window later as (partition by family, project_id, item_id, record order by version)
),

by_job as (
    select
        family,
        partner_id,
        -- It is the first promise that is judged, or else putting it off would keep it.
        arg_min(promised_date, version) filter (where known_until > known_from) as promised_date,
        min(shipped_on) as shipped_on,
        coalesce(bool_or(is_withdrawn) filter (where is_progress), false)
        or coalesce(
            min(happened_on) filter (where is_progress)
            < max(happened_on) filter (where stage = 'not_started'),
            false
        ) as is_taken_back
    from followed
    group by family, partner_id, project_id, item_id
),

judged as (
    select
        *,
        coalesce(shipped_on <= promised_date, false) as is_kept,
        coalesce(coalesce(shipped_on, $night) > promised_date, false) as is_broken
    from by_job
)

select
    family,
    partner_id,
    count(*) filter (where is_kept) as promises_kept,
    count(*) filter (where is_kept or is_broken) as promises_judged,
    avg((not (is_taken_back or is_broken))::integer) as true_report_rate
from judged
group by family, partner_id;
