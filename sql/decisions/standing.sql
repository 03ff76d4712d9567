-- Where the items called $item_id stand, one row a project. `reason` is given wherever the engine's
-- costs are not the explanation.

with latest as (
    select * from work_rates
    where item_id = $item_id and project_id = coalesce($project_id, project_id)
    qualify row_number() over (partition by project_id order by run_date desc) = 1
),

moves as (
    select
        project_id,
        "to" as partner_id,
        format('{} moved it from {}: {}', who, "from", reason) as reason
    from decisions
    where item_id = $item_id and action = 'move' and undone_by is null
    qualify row_number() over (partition by project_id order by change_id desc) = 1
),

withdrawals as (
    select
        project_id,
        format('It was taken off {} on {}: {}.', partner_id, withdrawn_on, withdrawn_because)
            as reason
    from withdrawn_allocations
    where item_id = $item_id
    qualify row_number() over (partition by project_id order by withdrawn_on desc) = 1
)

select
    latest.family,
    latest.project_id,
    latest.item_id,
    latest.work,
    latest.work_unit,
    latest.start_date,
    latest.due_date,
    latest.urgency,
    allocations.partner_id,
    allocations.decided_by,
    allocations.slot_round,
    coalesce(allocations.run_date, latest.run_date) as night,
    coalesce(allocations.fit_group, unallocated.fit_group) as fit_group,
    allocations.issued_at is not null as is_issued,
    case
        when allocations.item_id is not null then moves.reason
        else coalesce(
            unallocated.reason,
            withdrawals.reason,
            'It came already placed, at ' || open_work.partner_id || '.',
            'It came already placed or finished, and takes no slots now.'
        )
    end as reason
from latest
left join allocations using (project_id, item_id)
left join open_work using (project_id, item_id)
left join withdrawals using (project_id)
left join moves
    on latest.project_id = moves.project_id and allocations.partner_id = moves.partner_id
left join unallocated
    on
        latest.run_date = unallocated.run_date
        and latest.project_id = unallocated.project_id
        and latest.item_id = unallocated.item_id
order by latest.project_id;
