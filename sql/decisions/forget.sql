-- Take back what change $undone recorded beside the allocations.
--
-- reads: allocations, refusals, withdrawn_allocations
-- writes: allocations, expedited_jobs, holds, planner_closures, planner_materials, planner_needs,
--     planner_overtime, planner_policies, refusals, withdrawn_allocations

insert into allocations by name
select withdrawn.* exclude (withdrawn_on, withdrawn_because)
from withdrawn_allocations as withdrawn
anti join allocations using (project_id, item_id, is_painting)
semi join refusals
    on
        refusals.change_id = $undone
        and withdrawn.family = refusals.family
        and withdrawn.project_id = refusals.project_id
        and withdrawn.item_id = refusals.item_id
        and withdrawn.partner_id = refusals.partner_id
where withdrawn.withdrawn_because = 'refused';

delete from withdrawn_allocations as withdrawn
using refusals
where
    refusals.change_id = $undone
    and withdrawn.withdrawn_because = 'refused'
    and withdrawn.family = refusals.family
    and withdrawn.project_id = refusals.project_id
    and withdrawn.item_id = refusals.item_id
    and withdrawn.partner_id = refusals.partner_id;

delete from refusals
where change_id = $undone;

delete from holds
where change_id = $undone;

delete from planner_closures
where change_id = $undone;

delete from planner_policies
where change_id = $undone;

delete from planner_needs
where change_id = $undone;

delete from planner_materials
where change_id = $undone;

delete from planner_overtime
where change_id = $undone;

delete from expedited_jobs
where change_id = $undone;
