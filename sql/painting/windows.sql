-- A painter is booked from the day on which the item is expected to leave its maker. Like all late
-- work, what comes too late for its due date gets the minimum cycle.
--
-- reads: jobs, yard_days
-- writes: jobs

update jobs set
    planned_due_date = booked.planned_due_date,
    open_from = greatest(jobs.start_date, $night),
    open_until = greatest(booked.planned_due_date, if(jobs.has_left_maker, jobs.open_until, null))
from (
    select
        jobs.project_id,
        jobs.item_id,
        greatest(jobs.due_date, last_needed.day + 1) as planned_due_date
    from jobs
    inner join yard_days as first_day on jobs.start_date = first_day.day
    inner join yard_days as last_needed
        on
            last_needed.is_worked
            and last_needed.worked_before
            = first_day.worked_before + clamp(jobs.cycle_days, 1, $minimum_cycle_days) - 1
    where jobs.is_painting and jobs.is_open
) as booked
where jobs.is_painting and jobs.project_id = booked.project_id and jobs.item_id = booked.item_id;
