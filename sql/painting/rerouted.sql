-- The painting of the items whose maker change $change has moved, where it needs another painter.
--
-- reads: jobs

select
    painting.family,
    painting.project_id,
    painting.item_id
from jobs as painting
inner join jobs as making using (project_id, item_id)
where
    making.change_id = $change
    and not making.is_painting
    and painting.is_painting
    and painting.is_open
    and painting.maker_id is not null
    and (painting.ruled_out_by = 'route' or painting.state = 'unallocated')
order by painting.project_id, painting.item_id;
