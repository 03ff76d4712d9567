-- shop_reports: the shops that have ever reported progress, and when they last did.
--
-- reads: allocations, decided, decisions, job_facts
-- writes: shop_reports

create or replace table shop_reports as
with reported_before_a_move as (
    select
        job_facts.family,
        job_facts.project_id,
        job_facts.item_id,
        arg_min(decisions."from", decisions.change_id) as partner_id
    from job_facts
    inner join decisions using (family, project_id, item_id)
    where
        decisions.action in ('move', 'rescue', 'refuse', 'reoptimize')
        and decisions.undone_by is null
        and decisions.run_date >= job_facts.last_report_date
        and job_facts.done_share is null
    group by job_facts.family, job_facts.project_id, job_facts.item_id
)

select
    is_painting,
    coalesce(
        if($as_recorded, job_facts.historical_partner_id, null),
        reported_before_a_move.partner_id,
        allocations.partner_id,
        unless_left(decided, coalesce(job_facts.partner_id, job_facts.reported_by))
    ) as partner_id,
    max(job_facts.last_report_date) as last_report_date
from job_facts
left join reported_before_a_move using (family, project_id, item_id)
left join allocations using (project_id, item_id, is_painting)
left join decided using (project_id, item_id, is_painting)
-- The yard cancels work; that is no sign of life from the shop.
where job_facts.last_report_date is not null and not job_facts.is_cancelled
group by all;
