-- item_progress: how far each reported job has come. A report is a state, not an
-- increment. The latest one that says where the item stands counts, whatever came before it; a date
-- under a stage's header only says that the stage was reached, so it never takes the item back.
--
-- reads: known_quality, ranked_reports
-- writes: item_progress

create or replace temp table item_progress as
with of_jobs as (
    select
        * replace (if(stage = 'painted', 'shipped', stage) as stage),
        is_of_painter as is_painting
    from ranked_reports
    union all by name
    -- What a painter has begun has left its maker.
    select
        * replace ('shipped' as stage, 1 as done_share),
        false as is_painting
    from ranked_reports
    where is_of_painter and done_share is not null and stage is distinct from 'cancelled'
),

told as (
    select
        *,
        coalesce(stage in ('rework', 'not_started', 'on_hold'), false) as is_setback,
        -- On one day, what was read later counts; of what was read together, a setback.
        { 'day': counts_from, 'read': read_on, 'setback': is_setback } as turn
    from of_jobs
    where
        counts_from is not null
        and (done_share is not null or stage in ('not_started', 'on_hold'))
),

items as (
    select
        project_id,
        item_id,
        is_painting,
        max(report_date) as last_report_date,
        max(turn) as last_turn,
        max(counts_from) filter (where stage is distinct from 'on_hold') as last_day,
        max(turn) filter (
            where
            stage in ('rework', 'not_started', 'cancelled')
            -- The yard inspects what it receives, too.
            or (is_stated and done_share < 1 and stage is distinct from 'inspected')
        ) as restart,
        arg_max(partner_id, (happened_on, partner_id)) filter (
            where done_share is not null and is_of_painter = is_painting
        ) as reported_by
    from told
    group by project_id, item_id, is_painting
),

-- After a failed inspection, any report tells where the item stands.
failures as (
    select
        project_id,
        item_id,
        is_painting,
        max(known_quality.inspection_date) as failed_on
    from known_quality
    inner join items using (project_id, item_id)
    where
        not is_painting
        and not known_quality.passed
        and known_quality.inspection_date < items.last_day
    group by project_id, item_id, is_painting
),

standing as (
    select
        project_id,
        item_id,
        is_painting,
        any_value(items.last_report_date) as last_report_date,
        any_value(items.reported_by) as reported_by,
        max(told.done_share) as done_share,
        arg_max_null(
            { 'stage': told.stage, 'day': told.happened_on },
            (
                coalesce(told.done_share, 0),
                told.stage is not distinct from 'cancelled',
                told.turn,
                coalesce(told.stage, '')
            )
        ) filter (where told.stage is distinct from 'on_hold') as furthest,
        min(told.happened_on) filter (where told.stage = 'shipped') as left_on,
        min(told.happened_on) filter (where told.is_receipt) as received_on,
        max(told.happened_on) filter (
            where told.stage = 'on_hold' and told.turn = items.last_turn
        ) as hold_reported_on,
        bool_or(told.is_stated and told.stage = 'on_hold') as is_hold_stated
    from told
    inner join items using (project_id, item_id, is_painting)
    left join failures using (project_id, item_id, is_painting)
    where
        (items.restart is null or told.turn >= items.restart)
        and (failures.failed_on is null or told.counts_from > failures.failed_on)
    group by project_id, item_id, is_painting
),

staged as (
    select
        *,
        -- An undated status may lag behind a shipment.
        if(left_on is null or is_hold_stated, hold_reported_on, null) as held_on,
        if(held_on is null, left_on, null) as shipped_on,
        case
            when held_on is not null then 'on_hold'
            when shipped_on is not null then 'shipped'
            else struct_extract(furthest, 'stage')
        end as stage
    from standing
)

select
    project_id,
    item_id,
    is_painting,
    last_report_date,
    done_share::double as done_share,
    stage,
    shipped_on,
    if(shipped_on is null, null, received_on) as received_on,
    if(done_share is null, null, reported_by) as reported_by,
    coalesce(held_on, shipped_on, struct_extract(furthest, 'day')) as stage_on,
    coalesce(stage = 'cancelled', false) as is_cancelled
from staged;
