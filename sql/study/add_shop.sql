-- In a what-if, $shop is in the list of partners, with what $like can make and its routes. If $like
-- is null, it takes anything.
--
-- reads: input_capabilities, input_partners, input_routes, known_snapshots
-- writes: input_capabilities, input_partners, input_routes

insert into input_partners by name
select
    $shop as partner_id,
    $family as family,
    $capacity as capacity_per_day,
    bool_or(paints) filter (where partner_id = coalesce($like, partner_id)) as paints,
    max(snapshot) as snapshot
from input_partners
where family = $family and snapshot = (
    select known_snapshots.snapshot from known_snapshots
    where known_snapshots.kind = 'partners'
);

insert into input_capabilities by name
select * replace ($shop as partner_id) from input_capabilities
where partner_id = $like and coalesce(family, $family) = $family;

insert into input_routes by name
select * replace ($shop as partner_id) from input_routes
where partner_id = $like and $family != 'paint'
union all
select * replace ($shop as painter_id) from input_routes
where painter_id = $like and $family = 'paint'
union all by name
select distinct
    partner_id,
    $shop as painter_id,
    $transit_days as transit_days,
    snapshot
from input_routes
where $like is null and $family = 'paint';
