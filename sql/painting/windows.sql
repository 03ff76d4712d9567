-- A painter is booked from the day on which the item is expected to leave its maker, which is in
-- `departures`. Like all late work, what comes too late for its due date gets the minimum cycle.
--
-- reads: departures, jobs, yard_days
-- writes: allocations, jobs

update jobs set
    start_date = booked.start_date,
    safe_start_date = greatest(booked.start_date, booked.safe_date),
    planned_due_date = booked.planned_due_date,
    open_from = greatest(booked.start_date, $night),
    open_until = greatest(booked.planned_due_date, if(jobs.has_left_maker, jobs.open_until, null))
from (
    with leaving as (
        select
            jobs.project_id,
            jobs.item_id,
            jobs.due_date,
            departures.safe_date,
            clamp(jobs.cycle_days, 1, $minimum_cycle_days) as least_days,
            case
                when jobs.has_left_maker or jobs.done_share is not null then jobs.start_date
                else clamp(
                    departures.expected_date,
                    $night,
                    greatest(jobs.due_date, $night) + $farthest_slip::integer
                )
            end as start_date
        from jobs
        left join departures using (project_id, item_id)
        where jobs.is_painting and jobs.is_open
    )

    select
        leaving.project_id,
        leaving.item_id,
        leaving.start_date,
        leaving.safe_date,
        greatest(leaving.due_date, last_needed.day + 1) as planned_due_date
    from leaving
    inner join yard_days as first_day on leaving.start_date = first_day.day
    inner join yard_days as last_needed
        on
            last_needed.is_worked
            and last_needed.worked_before = first_day.worked_before + leaving.least_days - 1
) as booked
where jobs.is_painting and jobs.project_id = booked.project_id and jobs.item_id = booked.item_id;

update allocations set
    start_date = jobs.start_date,
    due_date = jobs.planned_due_date,
    maker_id = jobs.maker_id
from jobs
where
    allocations.is_painting
    and jobs.is_painting
    and jobs.is_open
    and allocations.project_id = jobs.project_id
    and allocations.item_id = jobs.item_id;
