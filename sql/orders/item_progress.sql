-- item_progress: how far each reported item has come. A report is a state, not an increment, so
-- the latest one counts alone and nothing is subtracted twice. Shipping is final.

create or replace temp table item_progress as
with reports as (
    select
        project_id,
        item_id,
        partner_id,
        report_date,
        stage,
        coalesce(event_date, report_date) as happened_on,
        case
            when stage in ('shipped', 'cancelled') then 1
            else coalesce(percent_done / 100, case stage
                when 'started' then $started
                when 'cut' then $cut
                when 'fitted' then $fitted
                when 'welded' then $welded
                when 'inspected' then $inspected
            end)
        end as done_share
    from known_progress
),

latest as (
    select
        project_id,
        item_id,
        max(report_date) as last_report_date,
        min(happened_on) filter (where stage = 'shipped') as shipped_on,
        max({ 'on': happened_on, 'done': done_share, 'cancelled': stage = 'cancelled' }) as report,
        arg_max(partner_id, (happened_on, partner_id)) as reported_by
    from reports
    group by project_id, item_id
)

select
    project_id,
    item_id,
    last_report_date,
    shipped_on,
    reported_by,
    struct_extract(report, 'done')::double as done_share,
    shipped_on is null and coalesce(struct_extract(report, 'cancelled'), false) as is_cancelled
from latest;
