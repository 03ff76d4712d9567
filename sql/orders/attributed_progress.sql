-- attributed_progress: known_progress, with each report put down to the making or the painting.
-- One that does not come on a painter's worklist is of the painting all the same, if it is by a
-- painter who is not the maker, or says that an item was started after it had been shipped.
--
-- reads: item_work, jobs, known_partners, known_progress
-- writes: attributed_progress

create or replace temp table attributed_progress as
with said as (
    -- Who reported says where an item really was, which must not override a backfill's engine.
    select * replace (if($as_recorded, null, partner_id) as partner_id) from known_progress
),

only_painters as (
    select partner_id from known_partners
    group by partner_id
    having bool_and(is_painting)
),

outside_painters as (
    select
        project_id,
        item_id,
        partner_id,
        true as is_outside
    from jobs
    where $painting and is_painting and maker_id != partner_id
),

by_sender as (
    select
        said.* replace (
            said.is_of_painter or (
                coalesce(said.stage, '') not in ('shipped', 'cancelled')
                and (outside_painters.is_outside or partner_id in (from only_painters))
            ) is true as is_of_painter
        )
    from said
    left join outside_painters using (project_id, item_id, partner_id)
),

shipments as (
    select
        project_id,
        item_id,
        max(by_sender.counts_from) as shipped_on
    from by_sender
    inner join item_work using (project_id, item_id)
    where
        item_work.is_painting
        and by_sender.stage in ('shipped', 'rework')
        and not by_sender.is_of_painter
    group by project_id, item_id
    having arg_max(by_sender.stage, by_sender.counts_from) = 'shipped'
)

select
    by_sender.* replace (
        by_sender.is_of_painter
        or (by_sender.stage = 'started' and by_sender.counts_from > shipments.shipped_on) is true
            as is_of_painter
    )
from by_sender
left join shipments using (project_id, item_id);
