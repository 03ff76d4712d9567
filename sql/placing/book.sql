-- Enter the open work in the night's partner_loads and urgency_mix.
--
-- reads: booked_days, open_work
-- writes: partner_loads, urgency_mix

update partner_loads set
    booked_work = (
        select coalesce(any_value(booked_days.booked_work), 0)
        from booked_days
        where
            booked_days.family = partner_loads.family
            and booked_days.partner_id = partner_loads.partner_id
            and booked_days.day = partner_loads.day
    )
where run_date = $night;

update urgency_mix set
    booked_work = (
        select coalesce(steady_sum(open_work.remaining_work), 0)
        from open_work
        where
            open_work.family = urgency_mix.family
            and open_work.partner_id = urgency_mix.partner_id
            and open_work.urgency = urgency_mix.urgency
    )
where run_date = $night;
