-- Each shop's open work, in days of its capacity.
--
-- reads: open_work
-- writes: partner_capacities

update partner_capacities set
    backlog_days = (
        select coalesce(steady_sum(open_work.remaining_work), 0) / partner_capacities.capacity
        from open_work
        where
            open_work.family = partner_capacities.family
            and open_work.partner_id = partner_capacities.partner_id
    )
where run_date = $night;
