-- The allocations of the items in `named`; a row of nulls for an item that has none.

select
    named.position,
    named.item_id,
    allocations.* exclude (item_id),
    -- An earlier night's item that is no longer open has been finished.
    allocations.run_date < (select max(run_date) from partner_capacities)
    and (open_work.item_id is null or open_work.done_share is not null) as is_started,
    named.seen_partner_id is not null and (
        named.seen_partner_id != allocations.partner_id
        or named.seen_change_id is distinct from allocations.change_id
    ) as is_stale,
    coalesce(decisions.action || ' by ' || decisions.who, 'as the engine placed it') as changed_by
from named
left join allocations
    on
        named.item_id = allocations.item_id
        and coalesce(named.project_id, allocations.project_id) = allocations.project_id
left join open_work
    on allocations.project_id = open_work.project_id and allocations.item_id = open_work.item_id
left join decisions
    on
        allocations.change_id = decisions.change_id
        and allocations.project_id = decisions.project_id
        and allocations.item_id = decisions.item_id
order by named.position;
