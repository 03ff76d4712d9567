-- Where each job stands: its shop and state, from its reports and from what has been decided.
-- Jobs that were finished or cancelled on an earlier night are left as they are.
--
-- reads: allocations, decided, items_in_sight, jobs
-- writes: jobs

update jobs set
    partner_id = standing.holder,
    placed_on = standing.placed_on,
    held_since = standing.held_since,
    issued_at = standing.sent_at,
    is_pinned = standing.is_pinned,
    change_id = standing.change_id,
    state = standing.new_state,
    reason = standing.reason,
    -- Whatever its last shop was presumed to have done, the next one starts afresh.
    remaining_work = if(jobs.partner_id != standing.holder, jobs.work, jobs.remaining_work)
from (
    select
        jobs.family,
        jobs.project_id,
        jobs.item_id,
        coalesce(allocations.partner_id, unless_left(decided, jobs.given_partner_id)) as holder,
        if(allocations.engine_partner_id is null, null, allocations.run_date) as placed_on,
        if(holder is null, null, greatest(
            coalesce(allocations.run_date, least(jobs.release_date, $night)), decided.handed_on
        )) as held_since,
        case
            when allocations.item_id is not null then allocations.issued_at
            when holder is not null then least(jobs.release_date, $night)::timestamp
        end as sent_at,
        coalesce(allocations.is_pinned, false) as is_pinned,
        if(allocations.item_id is null, decided.hold_change_id, allocations.change_id) as change_id,
        case
            when jobs.shipped_on is not null then 'shipped'
            when jobs.stage = 'cancelled' then 'cancelled'
            when is_on_hold(decided, jobs.stage, jobs.stage_on) then 'on_hold'
            when holder is null then 'unallocated'
            when jobs.done_share is not null then 'started'
            when sent_at is not null then 'issued'
            else 'draft'
        end as new_state,
        case
            when new_state = 'on_hold'
                then if(decided.is_held, decided.hold_reason, 'It was reported on hold.')
            when new_state in ('draft', 'issued') and not jobs.is_open
                then 'It is taken to be finished, since its shop has never reported.'
        end as reason
    from jobs
    semi join items_in_sight using (project_id, item_id)
    left join allocations using (project_id, item_id, is_painting)
    left join decided using (project_id, item_id, is_painting)
    where jobs.is_open or jobs.state is null or jobs.state in ('draft', 'issued')
) as standing
where
    jobs.family = standing.family
    and jobs.project_id = standing.project_id
    and jobs.item_id = standing.item_id;
