-- Those of `moves` that a rule forbids now.
--
-- reads: eligibility, moves, routes

with new_routes as (
    select
        project_id,
        item_id,
        true as has_route
    from moves as making
    inner join moves as painting using (project_id, item_id)
    inner join routes on making."to" = routes.partner_id and painting."to" = routes.painter_id
    where painting.is_painting and not making.is_painting
)

select
    moves.item_id,
    moves."to",
    if(eligibility.partner_id is null, 'family', eligibility.ruled_out_by) as rule
from moves
left join new_routes using (project_id, item_id)
left join eligibility
    on
        eligibility.run_date = $night
        and moves.fit_group = eligibility.fit_group
        and moves."to" = eligibility.partner_id
where rule is not null and (rule not in ('route', 'closed') or new_routes.has_route is null)
order by moves.item_id;
