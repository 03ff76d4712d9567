-- Give the allocations in `amended` their new state, and log it as change $change.

insert into allocations_before by name
select
    $change as before_change_id,
    allocations.project_id,
    allocations.item_id,
    allocations.partner_id,
    allocations.decided_by,
    allocations.is_pinned,
    allocations.change_id
from allocations
semi join amended using (project_id, item_id);

insert into decisions by name
select
    $change as change_id,
    allocations.run_date,
    allocations.family,
    $person as who,
    $now as "when",
    $kind as action,
    allocations.project_id,
    allocations.item_id,
    allocations.partner_id as "from",
    amended.partner_id as "to",
    amended.reason
from allocations
inner join amended using (project_id, item_id)
order by allocations.project_id, allocations.item_id;

update allocations set
    partner_id = amended.partner_id,
    decided_by = amended.decided_by,
    is_pinned = amended.is_pinned,
    issued_at = amended.issued_at,
    change_id = amended.change_id
from amended
where allocations.project_id = amended.project_id and allocations.item_id = amended.item_id;

update open_work set partner_id = amended.partner_id
from amended
where open_work.project_id = amended.project_id and open_work.item_id = amended.item_id;
