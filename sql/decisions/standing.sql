-- Where the items called $item_id stand, one row a project. `reason` is given wherever the engine's
-- costs are not the explanation. Open work is judged as of the latest night, and other work as of
-- its own.
--
-- reads: decisions, jobs, latest_run, placements

with moves as (
    select
        family,
        project_id,
        "to" as partner_id,
        format('{} moved it from {}: {}', who, coalesce("from", 'no shop'), reason) as reason
    from decisions
    where item_id = $item_id and action in ('move', 'rescue', 'refuse') and undone_by is null
    qualify row_number() over (partition by family, project_id order by change_id desc) = 1
)

select
    jobs.family,
    jobs.project_id,
    jobs.item_id,
    jobs.maker_id,
    jobs.painter_id,
    jobs.transit_days,
    jobs.work,
    jobs.work_unit,
    jobs.start_date,
    jobs.planned_due_date as due_date,
    jobs.urgency,
    allocations.partner_id,
    allocations.decided_by,
    allocations.slot_round,
    coalesce(allocations.run_date, latest_run.run_date) as night,
    if(jobs.is_open, latest_run.run_date, allocations.run_date) as judged_on,
    if(jobs.is_open, jobs.fit_group, allocations.fit_group) as fit_group,
    allocations.issued_at is not null as is_issued,
    jobs.is_open and jobs.done_share is null and jobs.partner_id is not null
    and not jobs.has_left_maker as can_move,
    case
        when jobs.state = 'on_hold' then 'It is on hold: ' || jobs.reason
        when jobs.reason is not null then jobs.reason
        when jobs.state = 'cancelled' then 'It is cancelled.'
        when jobs.state = 'unallocated' then 'It has no maker yet.'
        when jobs.stage = 'painted' then concat('It was painted on ', jobs.shipped_on, '.')
        when jobs.state = 'shipped' then concat('It was shipped on ', jobs.shipped_on, '.')
        when jobs.ruled_out_by in ('closed', 'refused') and jobs.done_share is null
            then format('Its shop cannot make it ({}). A rescue can move it.', jobs.ruled_out_by)
        when moves.reason is not null then moves.reason
        when jobs.placed_on is null then 'It came already placed, at ' || jobs.partner_id || '.'
        when jobs.state = 'started' then jobs.partner_id || ' has started it.'
        when jobs.has_left_maker then 'It has left its maker for ' || jobs.partner_id || '.'
    end as reason
from jobs
cross join latest_run
left join placements as allocations using (project_id, item_id, is_painting)
left join moves
    on
        jobs.family = moves.family
        and jobs.project_id = moves.project_id
        and jobs.partner_id = moves.partner_id
where
    jobs.item_id = $item_id
    and jobs.project_id = coalesce($project_id, jobs.project_id)
    and if($family = 'paint', jobs.family = 'paint', not jobs.is_painting)
order by jobs.project_id;
