-- What the verdicts mean for each job where it is now: whether its own shop is ruled out, and
-- whether it is part of the night's plan. One that is not is booked as open work, or not at all.
--
-- reads: eligibility, jobs, known_partners, shop_days
-- writes: allocations, jobs

update jobs set
    ruled_out_by = (
        select if(count(*) = 0, 'family', any_value(eligibility.ruled_out_by))
        from eligibility
        where
            eligibility.run_date = $night
            and eligibility.fit_group = jobs.fit_group
            and eligibility.partner_id = jobs.partner_id
    )
where is_open and partner_id is not null;

update allocations set
    fit_group = coalesce(judged.fit_group, 0),
    in_plan = judged.in_plan
from (
    select
        jobs.project_id,
        jobs.item_id,
        jobs.is_painting,
        jobs.fit_group,
        coalesce(
            jobs.is_open
            and jobs.state != 'on_hold'
            and jobs.placed_on = $night
            and known_partners.partner_id is not null
            and first_day.worked_before < last_day.worked_before,
            false
        ) as in_plan
    from jobs
    left join known_partners using (family, partner_id)
    left join shop_days as first_day
        on jobs.partner_id = first_day.partner_id and jobs.open_from = first_day.day
    left join shop_days as last_day
        on jobs.partner_id = last_day.partner_id and jobs.open_until = last_day.day
) as judged
where
    allocations.run_date = $night
    and allocations.project_id = judged.project_id
    and allocations.item_id = judged.item_id
    and allocations.is_painting = judged.is_painting
    and (allocations.fit_group, allocations.in_plan)
    is distinct from (coalesce(judged.fit_group, 0), judged.in_plan);
