-- Take back the allocations that the review has found against.
--
-- reads: allocations, reviewed_allocations
-- writes: allocations, withdrawn_allocations

insert into withdrawn_allocations by name
select
    allocations.*,
    reviewed_allocations.withdrawn_because,
    $night as withdrawn_on
from allocations
inner join reviewed_allocations using (project_id, item_id, is_painting)
where reviewed_allocations.withdrawn_because is not null;

delete from allocations
using reviewed_allocations as reviewed
where
    allocations.project_id = reviewed.project_id
    and allocations.item_id = reviewed.item_id
    and allocations.is_painting = reviewed.is_painting
    and reviewed.withdrawn_because is not null;
