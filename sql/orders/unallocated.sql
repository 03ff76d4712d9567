-- unallocated: the jobs that have no shop, each with the reason.
--
-- reads: eligibility, families, jobs, unallocated
-- writes: jobs, unallocated

delete from unallocated
where run_date = $night;

insert into unallocated by name
with by_rule as (
    select
        fit_group,
        ruled_out_by,
        ruled_out_by || ' rules out ' || string_agg(partner_id, ', ' order by partner_id) as refusal
    from eligibility
    where run_date = $night
    group by fit_group, ruled_out_by
),

by_group as (
    select
        fit_group,
        string_agg(refusal, '; ' order by refusal) as refusals,
        bool_or(refusal is null) as has_a_shop,
        bool_or(ruled_out_by = 'route') as lacks_a_route
    from by_rule
    group by fit_group
)

select
    $night as run_date,
    jobs.family,
    jobs.project_id,
    jobs.item_id,
    jobs.fit_group,
    case
        when jobs.fit_group is null then 'No shop serves the family ' || jobs.family || '.'
        when jobs.work is null and jobs.is_painting
            then 'Its surface is not known: give it a surface_m2, a size and length, or a weight.'
        when jobs.work is null
            then
                'Its work cannot be measured: give it a '
                || if(families.measure = 'weight', 'weight_kg', 'size')
                || ' or a work above zero.'
        when by_group.has_a_shop then 'The next night will place it.'
        when by_group.lacks_a_route
            then
                'No route leads from a shop that can make it to a painter that can take it: '
                || by_group.refusals || '.'
        else
            'No shop can take it ('
            || concat_ws(
                ', ',
                'material ' || coalesce(jobs.material, 'not given'),
                'group ' || jobs.material_group,
                'size ' || format('{:g}', jobs.size)
            )
            || '): ' || by_group.refusals || '.'
    end as reason
from jobs
left join families using (family)
left join by_group using (fit_group)
-- An item that has no maker is listed once, for its making.
where
    jobs.state = 'unallocated'
    and (not jobs.is_painting or jobs.maker_id is not null or jobs.has_left_maker);

update jobs set reason = unallocated.reason
from unallocated
where
    unallocated.run_date = $night
    and jobs.family = unallocated.family
    and jobs.project_id = unallocated.project_id
    and jobs.item_id = unallocated.item_id;
