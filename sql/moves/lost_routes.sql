-- How many of the items in `moved` go to a maker that has no route to their painter.
--
-- reads: jobs, moved, routes

select count(*) as items
from moved
inner join jobs as painting using (project_id, item_id)
left join routes on moved."to" = routes.partner_id and painting.partner_id = routes.painter_id
where painting.is_painting and painting.is_open and routes.partner_id is null;
