-- What needs attention in any family, the most pressing first. One row for each kind and stage
-- (making or painting), with the first $examples cases as records, from which a sentence is made in
-- any language. There is no stage in a yard without painters, or for an alarm about no shop's work.
--
-- reads: allocations, closures, eligibility, input_problems, jobs, open_work, order_changes,
--     partner_capacities, partner_loads, placements, reports, runs, unallocated, warnings,
--     work_rates

with refusals as (
    select
        fit_group,
        list(distinct ruled_out_by order by ruled_out_by) as rules,
        bool_and(ruled_out_by is not null) as is_refused_by_all
    from eligibility
    where run_date = $night
    group by fit_group
),

warned as (
    select
        family,
        kind,
        partner_id,
        project_id,
        item_id,
        message,
        wording
    from warnings
    where run_date = $night
),

said as (
    select
        project_id,
        item_id,
        remark,
        if(stage = 'refused', 'refused', 'remark') as kind
    from reports
    semi join warned using (project_id, item_id)
    where remark is not null
),

shops as (
    select * from partner_capacities
    where run_date = $night
),

pending as (
    select * from order_changes
    where issued_at is null
),

unstarted as (
    select
        family,
        partner_id,
        count(*) as items
    from jobs
    where is_open and state in ('draft', 'issued')
    group by family, partner_id
),

previous as (
    select max(run_date) as run_date from runs
    where status = 'succeeded' and run_date < $night
),

cases as (
    select
        unallocated.family,
        'unallocated' as kind,
        unallocated.item_id,
        unallocated.reason as message,
        case
            when unallocated.fit_group is null then ['family']
            when refusals.is_refused_by_all then refusals.rules
            else ['no_work']
        end as rules
    from unallocated
    left join refusals using (fit_group)
    where unallocated.run_date = $night
    union all by name
    select
        family,
        'overload' as kind,
        partner_id,
        count(*) as items
    from placements
    where run_date = $night and slot_round = 'overload'
    group by family, partner_id
    union all by name
    select
        loads.family,
        'overbooked' as kind,
        loads.partner_id,
        min(loads.day) as since,
        max(loads.booked_work / loads.capacity) as peak_load
    from partner_loads as loads
    inner join shops using (run_date, family, partner_id)
    where
        loads.run_date = $night
        and loads.capacity > 0
        and loads.booked_work > loads.capacity * (1.005 + shops.virtual_share)
    group by loads.family, loads.partner_id
    union all by name
    select
        family,
        'overdue' as kind,
        partner_id,
        count(*) as items,
        min(due_date) as since
    from open_work
    where run_date = $night and due_date < $night
    group by family, partner_id
    union all by name
    select
        allocations.family,
        'came_late' as kind,
        allocations.partner_id,
        allocations.item_id,
        work_rates.requested_due_date as since
    from allocations
    inner join work_rates using (run_date, family, project_id, item_id)
    where allocations.run_date = $night and work_rates.requested_due_date <= $night
    union all by name
    select
        warned.family,
        warned.kind,
        warned.partner_id,
        count(*) as items,
        min(jobs.held_since) as since
    from warned
    left join jobs using (family, project_id, item_id)
    where warned.kind = 'not_issued'
    group by warned.family, warned.kind, warned.partner_id
    union all by name
    select
        warned.family,
        warned.kind,
        warned.partner_id,
        min(closures.from_day) as since,
        arg_min(closures.to_day, closures.from_day) as until,
        coalesce(max(unstarted.items), 0) as items
    from warned
    left join closures using (partner_id)
    left join unstarted using (family, partner_id)
    where warned.kind = 'closed_shop'
    group by warned.family, warned.kind, warned.partner_id
    union all by name
    select
        warned.*,
        (
            select count(*) from jobs
            where
                jobs.family = warned.family
                and jobs.partner_id = warned.partner_id
                and not jobs.is_open
                and jobs.state in ('draft', 'issued')
        ) as items
    from warned
    where warned.kind = 'presumed_finished'
    union all by name
    select
        warned.*,
        pending.changes,
        (
            select max(said.remark) from said
            where
                said.project_id = warned.project_id
                and said.item_id = warned.item_id
                and said.kind = warned.kind
                and contains(warned.message, said.remark)
        ) as remark,
        case warned.kind
            when 'stalled' then shops.stalled_since
            when 'missed_nights' then previous.run_date
            else shops.last_report_date
        end as since
    from warned
    cross join previous
    left join shops using (family, partner_id)
    left join pending using (family, partner_id, project_id, item_id)
    where warned.kind not in ('overload', 'not_issued', 'closed_shop', 'presumed_finished')
    union all by name
    select
        'input_' || severity as kind,
        file,
        row,
        "column",
        value,
        message,
        wording
    from input_problems
    where run_date = $night
)

select
    cases.kind,
    case
        when cases.family = 'paint' then 'painting'
        when cases.family != '' and 'paint' in (select shops.family from shops) then 'making'
    end as stage,
    sum(coalesce(cases.items, 1))::bigint as total,
    count(*) as case_count,
    min(cases.family) as family,
    coalesce(
        list(distinct cases.partner_id order by cases.partner_id) filter (
            where cases.partner_id is not null
        ),
        []
    ) as shops,
    min_by(
        cases,
        (-cases.items, cases.file, cases.row, cases.partner_id, cases.item_id, cases.message),
        $examples
    ) as examples
from cases
group by cases.kind, stage
order by
    list_position(
        [
            'unallocated', 'closed_shop', 'stalled', 'refused', 'not_issued', 'order_changed',
            'missed_nights', 'overload', 'input_error', 'cannot_make', 'remark', 'overbooked',
            'overdue'
        ],
        cases.kind
    ),
    cases.kind,
    stage;
