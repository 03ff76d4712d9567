-- open_work: the jobs in the shops' hands besides the night's plan, and the days each is booked on.
--
-- reads: allocations, jobs, known_partners, shop_days
-- writes: open_work

delete from open_work;

insert into open_work by name
with planned as (
    select * from allocations
    where run_date = $night and in_plan
)

select
    $night as run_date,
    jobs.family,
    jobs.project_id,
    jobs.item_id,
    jobs.partner_id,
    jobs.urgency,
    jobs.work,
    jobs.start_date,
    jobs.planned_due_date as due_date,
    jobs.last_report_date,
    jobs.done_share,
    jobs.remaining_work,
    jobs.open_from as booked_from,
    -- With no worked day left before it is due, it takes the shop's next minimum cycle.
    if(due_day.worked_before > from_day.worked_before, due_day.day, catch_up.day + 1)
        as booked_until
from jobs
anti join planned using (family, project_id, item_id)
semi join known_partners using (family, partner_id)
left join shop_days as from_day
    on jobs.partner_id = from_day.partner_id and jobs.open_from = from_day.day
left join shop_days as due_day
    on
        jobs.partner_id = due_day.partner_id
        and greatest(jobs.planned_due_date, $night) = due_day.day
left join shop_days as catch_up
    on
        jobs.partner_id = catch_up.partner_id
        and catch_up.is_worked
        and catch_up.worked_before = from_day.worked_before + $minimum_cycle_days - 1
where jobs.is_open and jobs.state != 'on_hold' and jobs.work is not null;
