-- What the verdicts mean for each job where it is now: whether its own shop is ruled out, and
-- whether it is part of the night's plan. One that is not is booked as open work, or not at all.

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
    fit_group = coalesce(jobs.fit_group, 0),
    in_plan = jobs.is_open and jobs.state != 'on_hold' and jobs.placed_on is not null and exists (
        select 1
        from shop_days
        semi join known_partners
            on shop_days.partner_id = known_partners.partner_id and jobs.family = known_partners.family
        where
            shop_days.partner_id = jobs.partner_id
            and shop_days.day >= allocations.start_date
            and shop_days.day < allocations.due_date
            and shop_days.is_worked
    )
from jobs
where
    allocations.run_date = $night
    and allocations.project_id = jobs.project_id
    and allocations.item_id = jobs.item_id;
