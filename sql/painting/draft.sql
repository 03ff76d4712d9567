-- Enter the painting that needs a painter in allocations, once its item has a maker.
--
-- reads: eligibility, jobs
-- writes: allocations

insert into allocations by name
with options as (
    select
        fit_group,
        count(*) as painters
    from eligibility
    where run_date = $night and family = 'paint' and ruled_out_by is null
    group by fit_group
)

select
    $night as run_date,
    jobs.family,
    jobs.project_id,
    jobs.item_id,
    jobs.is_painting,
    jobs.maker_id,
    jobs.work,
    jobs.start_date,
    jobs.planned_due_date as due_date,
    jobs.urgency,
    jobs.fit_group,
    jobs.spec_digest,
    false as is_pinned,
    if(options.painters = 1, 'only_option', 'optimizer') as decided_by
from jobs
inner join options using (fit_group)
where
    jobs.is_painting
    and jobs.state = 'unallocated'
    and jobs.work is not null
    and (jobs.maker_id is not null or jobs.has_left_maker);
