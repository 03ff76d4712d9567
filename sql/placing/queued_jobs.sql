-- A family's open jobs, in days from $night. Those with work_left are in a shop's queue already;
-- the others are in the night's plan, or wait for nothing but shipping.
--
-- reads: jobs, open_work

select
    jobs.project_id,
    jobs.item_id,
    open_work.partner_id,
    jobs.maker_id,
    jobs.urgency,
    coalesce(open_work.remaining_work, 0) as work_left,
    jobs.start_date - $night as start_day,
    if(jobs.is_painting, coalesce(jobs.transit_days, 0), 0) as transit_days,
    jobs.due_date - $night as due_day,
    coalesce(jobs.done_share > 0, false) as is_started
from jobs
left join open_work using (family, project_id, item_id)
where jobs.family = $family and jobs.is_open
order by jobs.project_id, jobs.item_id;
