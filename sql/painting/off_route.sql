-- off_route: the shops that no route serves for a job. A painter must be within reach of the item's
-- maker, and a maker within reach of a painter who can take the item.
--
-- reads: jobs, refusals, routes, shop_policies, spec_fit
-- writes: off_route

create or replace temp table off_route as
with pairs as (
    select
        painting.project_id,
        painting.item_id,
        making.family,
        painting.spec_id,
        making.is_open as is_being_made,
        making.partner_id as maker_id,
        -- Where the painter is settled, it is the maker that has to suit.
        if(
            painting.is_pinned or painting.placed_on is null or making.partner_id is null,
            painting.partner_id,
            null
        ) as settled_painter_id,
        (
            select coalesce(list(refusals.partner_id order by refusals.partner_id), [])
            from refusals
            where
                refusals.family = painting.family
                and refusals.project_id = painting.project_id
                and refusals.item_id = painting.item_id
        ) as refusing_painters
    from jobs as painting
    inner join jobs as making using (project_id, item_id)
    where painting.is_painting and painting.is_open and not making.is_painting
),

cases as (
    select distinct
        spec_id,
        settled_painter_id,
        refusing_painters
    from pairs
),

reaching as (
    select
        cases.spec_id,
        cases.settled_painter_id,
        cases.refusing_painters,
        list(routes.partner_id) as makers
    from cases
    inner join spec_fit using (spec_id)
    inner join shop_policies
        on shop_policies.family = 'paint' and spec_fit.partner_id = shop_policies.partner_id
    inner join routes on spec_fit.partner_id = routes.painter_id
    where
        coalesce(
            routes.painter_id = cases.settled_painter_id,
            spec_fit.ruled_out_by is null
            and not shop_policies.blocked
            and not list_contains(cases.refusing_painters, routes.painter_id)
        )
    group by cases.spec_id, cases.settled_painter_id, cases.refusing_painters
),

reached as (
    select
        partner_id as maker_id,
        list(painter_id) as painters
    from routes
    group by partner_id
),

shops as (
    select
        family,
        list(partner_id order by partner_id) as partner_ids
    from shop_policies
    group by family
)

select
    pairs.family,
    pairs.project_id,
    pairs.item_id,
    [shop for shop in shops.partner_ids if list_contains(reaching.makers, shop) is not true]
        as shops
from pairs
inner join shops on pairs.family = shops.family
left join reaching
    on
        pairs.spec_id = reaching.spec_id
        and pairs.settled_painter_id is not distinct from reaching.settled_painter_id
        and pairs.refusing_painters = reaching.refusing_painters
where pairs.is_being_made
union all
select
    shops.family,
    pairs.project_id,
    pairs.item_id,
    [shop for shop in shops.partner_ids if not list_contains(reached.painters, shop)] as shops
from pairs
inner join reached using (maker_id)
inner join shops on shops.family = 'paint';
