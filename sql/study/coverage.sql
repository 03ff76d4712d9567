-- How many items study $study_id placed, how many of them have no usable history, and how many it
-- could not place.
--
-- reads: study.allocations, study.baseline_allocations, study.unallocated

select
    count(*) as placed,
    count(*) filter (where history.item_id is null) as without_history,
    (
        select count(distinct [unallocated.project_id, unallocated.item_id])
        from study.unallocated as unallocated
        where unallocated.study_id = $study_id
    ) as unallocated
from study.allocations as allocations
left join study.baseline_allocations as history
    on
        allocations.study_id = history.study_id
        and allocations.run_date = history.run_date
        and allocations.family = history.family
        and allocations.project_id = history.project_id
        and allocations.item_id = history.item_id
        and history.plan = 'history'
where allocations.study_id = $study_id;
