-- The jobs of the items in `named`, each with its allocation; a row of nulls for an unknown item.
-- The job is the item's making, unless the family paint is named. With $both_jobs it is either.
--
-- reads: decisions, jobs, named, placements

-- One change can have several entries for a job.
with changes as (
    select
        change_id,
        family,
        project_id,
        item_id,
        min(action || ' by ' || who) as changed_by
    from decisions
    semi join named using (item_id)
    where action != 'amend'
    group by change_id, family, project_id, item_id
)

select
    named.position,
    named.item_id,
    jobs.family,
    jobs.project_id,
    jobs.is_painting,
    jobs.has_left_maker,
    jobs.partner_id,
    jobs.maker_id,
    named.family as named_family,
    jobs.state,
    jobs.is_open,
    jobs.work,
    jobs.fit_group,
    jobs.held_since,
    jobs.issued_at,
    jobs.is_pinned,
    jobs.change_id,
    allocations.run_date,
    allocations.engine_partner_id,
    coalesce(allocations.decided_by, 'planner') as decided_by,
    -- What is no longer open has been finished.
    jobs.done_share is not null or not jobs.is_open as is_started,
    jobs.is_painting = (named.family is not distinct from 'paint')
    and named.seen_partner_id is not null and (
        named.seen_partner_id is distinct from jobs.partner_id
        or named.seen_change_id is distinct from jobs.change_id
    ) as is_stale,
    coalesce(changes.changed_by, 'as the engine placed it') as changed_by
from named
left join jobs
    on
        named.item_id = jobs.item_id
        and coalesce(named.project_id, jobs.project_id) = jobs.project_id
        and if(named.family = 'paint', jobs.family = 'paint', $both_jobs or not jobs.is_painting)
left join placements as allocations
    on
        jobs.project_id = allocations.project_id
        and jobs.item_id = allocations.item_id
        and jobs.is_painting = allocations.is_painting
left join changes
    on
        jobs.change_id = changes.change_id
        and jobs.family = changes.family
        and jobs.project_id = changes.project_id
        and jobs.item_id = changes.item_id
order by named.position, jobs.is_painting;
