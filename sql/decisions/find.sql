-- The jobs of the items in `named`, each with its allocation; a row of nulls for an unknown item.

select
    named.position,
    named.item_id,
    jobs.family,
    jobs.project_id,
    jobs.partner_id,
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
    named.seen_partner_id is not null and (
        named.seen_partner_id is distinct from jobs.partner_id
        or named.seen_change_id is distinct from jobs.change_id
    ) as is_stale,
    coalesce(decisions.action || ' by ' || decisions.who, 'as the engine placed it') as changed_by
from named
left join jobs
    on
        named.item_id = jobs.item_id
        and coalesce(named.project_id, jobs.project_id) = jobs.project_id
left join allocations
    on jobs.project_id = allocations.project_id and jobs.item_id = allocations.item_id
left join decisions
    on
        jobs.change_id = decisions.change_id
        and jobs.project_id = decisions.project_id
        and jobs.item_id = decisions.item_id
        and decisions.action != 'amend'
order by named.position;
