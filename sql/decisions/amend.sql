-- Give the jobs in `amended` their new allocation, and keep the old one so that change $change can
-- be undone. A row without a shop has no allocation.
--
-- reads: allocations, amended, jobs
-- writes: allocations, allocations_before

insert into allocations_before by name
select
    $change as before_change_id,
    amended.project_id,
    amended.item_id,
    amended.is_painting,
    allocations.partner_id,
    allocations.decided_by,
    allocations.is_pinned,
    allocations.issued_at,
    allocations.change_id
from amended
left join allocations using (project_id, item_id, is_painting);

-- A job that no night has placed gets its row now.
insert into allocations by name
select
    $night as run_date,
    jobs.family,
    jobs.project_id,
    jobs.item_id,
    jobs.is_painting,
    jobs.maker_id,
    jobs.start_date,
    jobs.planned_due_date as due_date,
    jobs.urgency,
    jobs.lot_id,
    jobs.spec_digest,
    amended.decided_by,
    amended.is_pinned,
    false as in_plan,
    coalesce(jobs.work, 0) as work,
    coalesce(jobs.fit_group, 0) as fit_group
from amended
inner join jobs using (project_id, item_id, is_painting)
anti join allocations using (project_id, item_id, is_painting);

update allocations set
    partner_id = amended.partner_id,
    decided_by = amended.decided_by,
    is_pinned = amended.is_pinned,
    issued_at = amended.issued_at,
    change_id = amended.change_id
from amended
where
    allocations.project_id = amended.project_id
    and allocations.item_id = amended.item_id
    and allocations.is_painting = amended.is_painting;

delete from allocations
where partner_id is null;
