-- A report that does not come on a painter's worklist is of the painting all the same, if it is by
-- a painter who is not the maker, or says that an item was started after it had been shipped.
--
-- reads: item_work, jobs, known_partners, known_progress
-- writes: known_progress

update known_progress set is_of_painter = true
where
    stage is distinct from 'shipped'
    and stage is distinct from 'cancelled'
    and (
        partner_id in (
            select known_partners.partner_id from known_partners
            group by known_partners.partner_id
            having bool_and(known_partners.is_painting)
        )
        or (project_id, item_id, partner_id) in (
            select (jobs.project_id, jobs.item_id, jobs.partner_id) from jobs
            where jobs.is_painting and jobs.maker_id != jobs.partner_id
        )
    );

update known_progress set is_of_painter = true
from (
    select
        known_progress.project_id,
        known_progress.item_id,
        max(known_progress.counts_from) as last_day,
        arg_max(known_progress.stage, known_progress.counts_from) as last_stage
    from known_progress
    inner join item_work using (project_id, item_id)
    where
        item_work.is_painting
        and known_progress.stage in ('shipped', 'rework')
        and not known_progress.is_of_painter
    group by known_progress.project_id, known_progress.item_id
) as making
where
    known_progress.project_id = making.project_id
    and known_progress.item_id = making.item_id
    and known_progress.stage = 'started'
    and making.last_stage = 'shipped'
    and known_progress.counts_from > making.last_day;
