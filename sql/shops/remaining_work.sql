-- A shop's reports stop some days short of tonight, and it has worked on since. That holds for the
-- shop that had the job when the night was run: any other starts afresh.
--
-- reads: presumed_work, shop_reports
-- writes: jobs

update jobs set remaining_work = presumed_work.remaining_work
from presumed_work
where
    jobs.family = presumed_work.family
    and jobs.project_id = presumed_work.project_id
    and jobs.item_id = presumed_work.item_id
    and jobs.partner_id = presumed_work.partner_id
    and jobs.is_open
    and ($as_recorded or (jobs.partner_id, jobs.is_painting) in (
        select (shop_reports.partner_id, shop_reports.is_painting) from shop_reports
    ));
