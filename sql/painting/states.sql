-- A painter can have done nothing to an item that is still at its maker, and is not late with it:
-- as with an order that was never sent. Once the item has left, it has the minimum cycle at least.
--
-- reads: item_states
-- writes: item_states

update item_states set
    is_open = item_states.is_open or making.is_open
    or coalesce(making.shipped_on, making.due_date) + $minimum_cycle_days::integer > $night,
    is_unsent = item_states.is_unsent or making.is_open,
    start_date = greatest(item_states.start_date, if(making.is_open, $night, null)),
    due_date = greatest(item_states.due_date, if(making.is_open, $night + 1, null))
from item_states as making
where
    item_states.is_painting
    and item_states.state = 'open'
    and item_states.done_share is null
    and not making.is_painting
    and item_states.project_id = making.project_id
    and item_states.item_id = making.item_id;
