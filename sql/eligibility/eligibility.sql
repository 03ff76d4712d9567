-- eligibility: each shop's verdict on each open job, as things stand now. Jobs with the same
-- verdicts form a fit group, so the table stays small however many there are.
--
-- reads: jobs, night_eligibility, off_route, refusals, shop_days, shop_policies, spec_fit
-- writes: eligibility, fit_groups, job_cases, jobs

create or replace temp table job_cases as
with open_jobs as (
    select * from jobs
    where is_open
),

windows as (
    select distinct
        open_from,
        open_until
    from open_jobs
),

closed_windows as (
    select
        windows.open_from,
        windows.open_until,
        list(first_day.partner_id order by first_day.partner_id) as closed_shops
    from windows
    inner join shop_days as first_day on windows.open_from = first_day.day
    inner join shop_days as last_day
        on first_day.partner_id = last_day.partner_id and windows.open_until = last_day.day
    where first_day.worked_before = last_day.worked_before
    group by windows.open_from, windows.open_until
),

refused as (
    select
        family,
        project_id,
        item_id,
        list(distinct partner_id order by partner_id) as refusing_shops
    from refusals
    group by family, project_id, item_id
)

select
    family,
    project_id,
    item_id,
    open_jobs.spec_id,
    coalesce(closed_windows.closed_shops, []) as closed_shops,
    coalesce(refused.refusing_shops, []) as refusing_shops,
    coalesce(off_route.shops, []) as unrouted_shops
from open_jobs
left join closed_windows using (open_from, open_until)
left join refused using (family, project_id, item_id)
left join off_route using (family, project_id, item_id);

create or replace temp table fit_groups as
with cases as (
    select distinct * exclude (project_id, item_id) from job_cases
),

verdicts as (
    select
        cases.*,
        list({
            'partner_id': spec_fit.partner_id,
            'ruled_out_by': case
                when spec_fit.ruled_out_by is not null then spec_fit.ruled_out_by
                when list_contains(cases.refusing_shops, spec_fit.partner_id) then 'refused'
                when list_contains(cases.closed_shops, spec_fit.partner_id) then 'closed'
                when shop_policies.blocked then 'blocked'
                -- Last, so that it means: the shop could, if the item's other shop were another.
                when list_contains(cases.unrouted_shops, spec_fit.partner_id) then 'route'
            end
        } order by spec_fit.partner_id) as verdicts
    from cases
    inner join spec_fit using (spec_id)
    inner join shop_policies using (family, partner_id)
    group by all
),

-- After a planner's change, a group whose verdicts are as in the night keeps its number.
earlier as (
    select
        family,
        fit_group,
        list({ 'partner_id': partner_id, 'ruled_out_by': ruled_out_by } order by partner_id)
            as verdicts
    from night_eligibility
    group by family, fit_group
    qualify fit_group = min(fit_group) over (partition by family, verdicts)
)

select
    verdicts.*,
    coalesce(
        earlier.fit_group,
        (select coalesce(max(taken.fit_group), 0) from earlier as taken)
        + dense_rank() over (partition by earlier.fit_group order by family, verdicts)
    ) as fit_group
from verdicts
left join earlier using (family, verdicts);

delete from eligibility
where run_date = $night;

insert into eligibility by name
select distinct
    $night as run_date,
    family,
    fit_group,
    struct_extract(unnest(verdicts), 'partner_id') as partner_id,
    struct_extract(unnest(verdicts), 'ruled_out_by') as ruled_out_by
from fit_groups;

update jobs set fit_group = fit_groups.fit_group
from job_cases
left join fit_groups using (family, spec_id, closed_shops, refusing_shops, unrouted_shops)
where
    jobs.family = job_cases.family
    and jobs.project_id = job_cases.project_id
    and jobs.item_id = job_cases.item_id;
