-- item_progress: how far each reported item has come at its maker. A report is a state, not an
-- increment. The latest one that says where the item stands counts, whatever came before it; a date
-- under a stage's header only says that the stage was reached, so it never takes the item back.

create or replace temp table item_progress as
with making as (
    select
        * replace (if(stage = 'painted', 'shipped', stage) as stage),
        coalesce(stage in ('rework', 'not_started', 'on_hold'), false) as is_setback,
        -- On one day, what was read later counts; of what was read together, a setback.
        { 'day': counts_from, 'read': read_on, 'setback': is_setback } as turn
    from ranked_reports
    where
        (not is_of_painter or stage = 'painted')
        and counts_from is not null
        and (done_share is not null or stage in ('not_started', 'on_hold'))
),

items as (
    select
        project_id,
        item_id,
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
            where done_share is not null and not is_of_painter
        ) as reported_by
    from making
    group by project_id, item_id
),

-- After a failed inspection, any report tells where the item stands.
failures as (
    select
        project_id,
        item_id,
        max(known_quality.inspection_date) as failed_on
    from known_quality
    inner join items using (project_id, item_id)
    where not known_quality.passed and known_quality.inspection_date < items.last_day
    group by project_id, item_id
),

standing as (
    select
        project_id,
        item_id,
        any_value(items.last_report_date) as last_report_date,
        any_value(items.reported_by) as reported_by,
        max(making.done_share) as done_share,
        arg_max_null(
            { 'stage': making.stage, 'day': making.happened_on },
            (
                coalesce(making.done_share, 0),
                making.stage is not distinct from 'cancelled',
                making.turn,
                coalesce(making.stage, '')
            )
        ) filter (where making.stage is distinct from 'on_hold') as furthest,
        min(making.happened_on) filter (where making.stage = 'shipped') as left_on,
        max(making.happened_on) filter (
            where making.stage = 'on_hold' and making.turn = items.last_turn
        ) as hold_reported_on,
        bool_or(making.is_stated and making.stage = 'on_hold') as is_hold_stated
    from making
    inner join items using (project_id, item_id)
    left join failures using (project_id, item_id)
    where
        (items.restart is null or making.turn >= items.restart)
        and (failures.failed_on is null or making.counts_from > failures.failed_on)
    group by project_id, item_id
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
    last_report_date,
    done_share::double as done_share,
    stage,
    shipped_on,
    if(done_share is null, null, reported_by) as reported_by,
    coalesce(held_on, shipped_on, struct_extract(furthest, 'day')) as stage_on,
    coalesce(stage = 'cancelled', false) as is_cancelled
from staged;
