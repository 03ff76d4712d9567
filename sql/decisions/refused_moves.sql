-- Those of `moves` that a rule forbids now.
--
-- reads: eligibility, moves

select
    moves.item_id,
    moves."to",
    if(eligibility.partner_id is null, 'family', eligibility.ruled_out_by) as rule
from moves
left join eligibility
    on
        eligibility.run_date = $night
        and moves.fit_group = eligibility.fit_group
        and moves."to" = eligibility.partner_id
where rule is not null
order by moves.item_id;
