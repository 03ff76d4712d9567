-- Where each item in `mentioned` stands: its maker, and the stages that have been reported.
--
-- reads: input_progress, jobs, mentioned

with making as (
    select * from jobs
    semi join mentioned using (project_id, item_id)
    where not is_painting
),

reported as (
    select
        project_id,
        item_id,
        list(distinct stage) as stages
    from input_progress
    semi join mentioned using (project_id, item_id)
    where known_until = '9999-12-31' and weld_id is null and stage is not null
    group by project_id, item_id
)

select distinct
    project_id,
    item_id,
    making.partner_id as job_partner_id,
    making.state is not null as has_job,
    reported.stages
from mentioned
left join making using (project_id, item_id)
left join reported using (project_id, item_id);
