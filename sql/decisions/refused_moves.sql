-- Those of `moves` that a rule forbids, on the item's own night or on the $latest.

select
    moves.item_id,
    moves."to",
    case
        when eligibility.partner_id is null or today.partner_id is null then 'family'
        when today.blocked then 'blocked'
        else eligibility.ruled_out_by
    end as rule
from moves
left join eligibility
    on
        moves.run_date = eligibility.run_date
        and moves.fit_group = eligibility.fit_group
        and moves."to" = eligibility.partner_id
left join partner_capacities as today
    on today.run_date = $latest and moves.family = today.family and moves."to" = today.partner_id
where rule is not null
order by moves.item_id;
