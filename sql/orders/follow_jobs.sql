-- An allocation follows the revisions of its item, and a painter's follows the item's maker.
--
-- reads: jobs
-- writes: allocations

update allocations set
    work = coalesce(jobs.work, allocations.work),
    start_date = jobs.start_date,
    due_date = jobs.planned_due_date,
    urgency = jobs.urgency,
    lot_id = jobs.lot_id,
    maker_id = jobs.maker_id
from jobs
where
    allocations.family = jobs.family
    and allocations.project_id = jobs.project_id
    and allocations.item_id = jobs.item_id
    and jobs.is_open;
