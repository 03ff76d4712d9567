-- What each plan of study $study_id gave to each shop. The load is that work against the shop's
-- declared capacity over the study's nights, so that every plan is held to the same measure.
--
-- reads: study.allocations, study.baseline_allocations, study.paint_allocations,
--     study.partner_capacities

with placed as (
    select
        run_date,
        family,
        project_id,
        item_id,
        partner_id,
        work,
        urgency
    from study.allocations
    where study_id = $study_id
    union all
    select
        run_date,
        family,
        project_id,
        item_id,
        painter_id,
        work,
        urgency
    from study.paint_allocations
    where study_id = $study_id
),

plans as (
    select
        'engine' as plan,
        family,
        partner_id,
        work,
        urgency
    from placed
    union all
    select
        baselines.plan,
        baselines.family,
        baselines.partner_id,
        placed.work,
        placed.urgency
    from study.baseline_allocations as baselines
    inner join placed using (run_date, family, project_id, item_id)
    where baselines.study_id = $study_id
),

given as (
    select
        family,
        partner_id,
        plan,
        count(*) as items,
        sum(work) as work,
        coalesce(sum(work) filter (where urgency = 'urgent'), 0) as urgent_work
    from plans
    group by family, partner_id, plan
),

compared as (
    select distinct
        family,
        plan
    from given
),

shops as (
    select
        family,
        partner_id,
        max(name) as name,
        sum(declared_capacity) as capacity
    from study.partner_capacities
    where study_id = $study_id
    group by family, partner_id
)

select
    shops.family,
    shops.partner_id,
    shops.name,
    compared.plan,
    coalesce(given.items, 0) as items,
    coalesce(given.work, 0) / shops.capacity as load_ratio,
    given.urgent_work / nullif(given.work, 0) as urgent_share
from shops
inner join compared using (family)
left join given using (family, partner_id, plan)
order by shops.family, shops.partner_id, compared.plan;
