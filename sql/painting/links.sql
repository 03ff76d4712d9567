-- Tell each of an item's two jobs where the other is.
--
-- reads: jobs, routes
-- writes: jobs

update jobs set
    maker_id = if(jobs.is_painting, ways.maker_id, null),
    painter_id = if(jobs.is_painting, null, ways.painter_id),
    has_left_maker = jobs.is_painting and ways.has_left_maker,
    transit_days = ways.transit_days
from (
    select
        making.project_id,
        making.item_id,
        making.partner_id as maker_id,
        painting.partner_id as painter_id,
        routes.transit_days,
        not making.is_open as has_left_maker
    from jobs as making
    inner join jobs as painting using (project_id, item_id)
    left join routes
        on making.partner_id = routes.partner_id and painting.partner_id = routes.painter_id
    where
        painting.is_painting
        and not making.is_painting
        and (painting.is_open or painting.maker_id is null)
) as ways
where jobs.project_id = ways.project_id and jobs.item_id = ways.item_id;
