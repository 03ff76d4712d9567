-- The jobs on which each shop may report: those that it holds, and those that it has not yet been
-- told that it has lost.
--
-- reads: active_items, jobs, shop_lists

select
    partner_id,
    project_id,
    item_id,
    is_painting
from jobs
semi join active_items using (project_id, item_id)
where partner_id is not null
union
select
    partner_id,
    project_id,
    item_id,
    family = $paint_family as is_painting
from shop_lists
where change != 'cancelled';
