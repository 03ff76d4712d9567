-- items_in_sight for a planner's change: those that it has touched so far.
--
-- reads: decisions
-- writes: items_in_sight

create or replace temp table items_in_sight as
select distinct
    project_id,
    item_id
from decisions
where change_id = $change and item_id is not null;
