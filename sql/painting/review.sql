-- A painter was chosen for a maker. If the item loses that maker, the two are chosen anew together,
-- unless a person has pinned the painter.
--
-- reads: item_states, reviewed_allocations
-- writes: reviewed_allocations

update reviewed_allocations set withdrawn_because = 'maker_changed'
from item_states as making
left join reviewed_allocations as placed using (project_id, item_id, is_painting)
where
    reviewed_allocations.is_painting
    and reviewed_allocations.withdrawn_because is null
    and not reviewed_allocations.is_pinned
    and not making.is_painting
    and making.is_open
    and reviewed_allocations.project_id = making.project_id
    and reviewed_allocations.item_id = making.item_id
    and (
        placed.withdrawn_because is not null or making.partner_id != reviewed_allocations.maker_id
    );
