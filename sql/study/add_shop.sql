-- In a what-if, $shop is in the list of partners, with the capabilities and routes of $model_shop.
-- If that is null, it takes anything.
--
-- reads: input_capabilities, input_partners, input_routes, known_snapshots
-- writes: input_capabilities, input_partners, input_routes

insert into input_partners by name
select
    $shop as partner_id,
    $shop_family as family,
    $capacity as capacity_per_day,
    bool_or(paints) filter (where partner_id = coalesce($model_shop, partner_id)) as paints,
    max(snapshot) as snapshot
from input_partners
where family = $shop_family and snapshot = (
    select known_snapshots.snapshot from known_snapshots
    where known_snapshots.kind = 'partners'
);

insert into input_capabilities by name
select * replace ($shop as partner_id) from input_capabilities
where partner_id = $model_shop and coalesce(family, $shop_family) = $shop_family;

insert into input_routes by name
select * replace ($shop as partner_id) from input_routes
where partner_id = $model_shop and $shop_family != 'paint'
union all
select * replace ($shop as painter_id) from input_routes
where painter_id = $model_shop and $shop_family = 'paint'
union all by name
select distinct
    partner_id,
    $shop as painter_id,
    $transit_days::integer as transit_days,
    snapshot
from input_routes
where $model_shop is null and $shop_family = 'paint';
