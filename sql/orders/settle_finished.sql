-- settled_items for a planner's change, which bears on no item that is shipped or cancelled.

create or replace temp table settled_items as
with unsettled as (
    select * from jobs
    where state not in ('shipped', 'cancelled')
)

select
    project_id,
    item_id
from jobs
anti join unsettled using (project_id, item_id);
