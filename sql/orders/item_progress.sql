-- reports, and item_progress: how far each reported item has come. A report is a state, not an
-- increment, so the latest one counts alone and nothing is subtracted twice.

delete from reports;

insert into reports by name
select
    item_work.family,
    known_progress.project_id,
    known_progress.item_id,
    known_progress.partner_id,
    known_progress.report_date,
    known_progress.stage,
    known_progress.remark,
    coalesce(known_progress.event_date, known_progress.report_date) as happened_on,
    case
        when known_progress.stage in ('shipped', 'cancelled') then 1
        else coalesce(known_progress.percent_done / 100, case known_progress.stage
            when 'started' then $started
            when 'cut' then $cut
            when 'fitted' then $fitted
            when 'rework' then $fitted
            when 'welded' then $welded
            when 'inspected' then $inspected
        end)
    end as done_share
from known_progress
inner join item_work using (project_id, item_id);

create or replace temp table item_progress as
with latest as (
    select
        project_id,
        item_id,
        max(report_date) as last_report_date,
        max({ 'day': happened_on, 'done': coalesce(done_share, 0), 'stage': stage }) filter (
            where done_share is not null or stage in ('on_hold', 'not_started')
        ) as report,
        arg_max_null(done_share, (happened_on, coalesce(done_share, 0))) filter (
            where done_share is not null or stage = 'not_started'
        ) as done_share,
        arg_max(partner_id, (happened_on, partner_id)) filter (where done_share is not null)
            as reported_by
    from reports
    group by project_id, item_id
)

select
    project_id,
    item_id,
    last_report_date,
    reported_by,
    done_share,
    struct_extract(report, 'stage') as stage,
    struct_extract(report, 'day') as stage_on,
    if(stage = 'shipped', stage_on, null) as shipped_on,
    coalesce(stage = 'cancelled', false) as is_cancelled
from latest;
