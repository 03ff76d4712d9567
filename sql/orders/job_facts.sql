-- job_facts: all that the inputs say of each job, before anything that has been decided about it.
--
-- reads: allocations, item_progress, item_work, jobs, ranked_reports, yard_days
-- writes: job_facts

create or replace table job_facts as
with making as (
    select * from item_progress
    where not is_painting
),

-- What is cancelled or held is so for its painter too, and what has gone back to its maker is
-- painted again.
progress as (
    select * from making
    union all by name
    select painting.*
    from item_progress as painting
    left join making using (project_id, item_id)
    where
        painting.is_painting
        and coalesce(making.stage, '') not in ('cancelled', 'on_hold')
        and (painting.done_share is null or making.shipped_on <= painting.stage_on)
    union all by name
    select
        project_id,
        item_id,
        stage,
        stage_on,
        is_cancelled,
        true as is_painting
    from making
    where stage in ('cancelled', 'on_hold')
),

remarks as (
    select
        family,
        project_id,
        item_id,
        max(report_date) filter (where remark is not null or promised_date is not null)
            as remarked_on,
        max(pieces) filter (where is_delivery) as pieces,
        list({ 'day': promised_date, 'shop': partner_id } order by version desc) filter (
            where promised_date is not null
        ) as promises
    from ranked_reports
    where
        coalesce(remark, promised_date::text, pieces::text) is not null
        and stage is distinct from 'refused'
    group by family, project_id, item_id
),

planned_painting as (
    select
        project_id,
        item_id,
        true as is_planned
    from jobs
    where is_painting
    union
    select
        project_id,
        item_id,
        true as is_planned
    from allocations
    where is_painting
)

select
    item_work.* replace (
        case
            when item_work.is_painting and making.shipped_on is not null
                then greatest(making.shipped_on, (select min(yard_days.day) from yard_days))
            else item_work.start_date
        end as start_date
    ),
    progress.* exclude (project_id, item_id, is_painting, done_share),
    remarks.remarked_on,
    remarks.promises,
    -- If all the pieces have left and it is open all the same, it was sent back.
    case
        when progress.shipped_on is not null then item_work.quantity
        when remarks.pieces < item_work.quantity then remarks.pieces
        else 0
    end as pieces_shipped,
    greatest(progress.done_share, nullif(pieces_shipped, 0) / item_work.quantity) as done_share,
    -- A report of the making is news of the whole item, and ends a hold on its painting too.
    greatest(progress.stage_on, making.stage_on) as news_on
from item_work
left join progress using (project_id, item_id, is_painting)
left join making using (project_id, item_id)
left join remarks using (family, project_id, item_id)
left join planned_painting using (project_id, item_id)
-- What left its maker a whole cycle before its painting was first heard of needs no painter now.
where (
    item_work.is_painting
    and item_work.partner_id is null
    and making.shipped_on + item_work.cycle_days <= $night
    and progress.item_id is null
    and planned_painting.is_planned is null
) is not true;
