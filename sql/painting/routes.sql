-- routes: every way from a maker to a painter. A maker that has none listed may send to any.
--
-- reads: known_partners, known_routes
-- writes: routes

delete from routes;

insert into routes by name
with makers as (
    select distinct partner_id from known_partners
    where $painting and not is_painting
),

painters as (
    select partner_id as painter_id from known_partners
    where is_painting
)

select
    partner_id,
    painter_id,
    min(transit_days) as transit_days
from known_routes
group by partner_id, painter_id
union all
select
    makers.partner_id,
    painters.painter_id,
    if(makers.partner_id = painters.painter_id, 0, $transit_days) as transit_days
from makers
anti join known_routes using (partner_id)
cross join painters
order by partner_id, painter_id;
