-- shop_reports: the shops that have ever reported progress, and when they last did.
--
-- reads: allocations, decided, job_facts
-- writes: shop_reports

create or replace table shop_reports as
select
    is_painting,
    coalesce(
        if($as_recorded, job_facts.historical_partner_id, null),
        allocations.partner_id,
        unless_left(decided, coalesce(job_facts.partner_id, job_facts.reported_by))
    ) as partner_id,
    max(job_facts.last_report_date) as last_report_date
from job_facts
left join allocations using (project_id, item_id, is_painting)
left join decided using (project_id, item_id, is_painting)
-- The yard cancels work; that is no sign of life from the shop.
where job_facts.last_report_date is not null and not job_facts.is_cancelled
group by all;
