-- item_states: who holds each item, over which days, and how urgently.
-- state is 'tonight' (in tonight's plan), 'open' (in a shop's hands), 'shipped' or 'cancelled'.

create or replace temp table item_states as
with held as (
    select
        item_work.* exclude (partner_id),
        item_progress.* exclude (project_id, item_id),
        allocations.run_date as allocated_on,
        coalesce(allocations.partner_id, item_work.partner_id, item_progress.reported_by)
            as partner_id,
        coalesce(item_work.cycle_days, item_work.standard_cycle_days) as planned_cycle_days
    from item_work
    left join item_progress using (project_id, item_id)
    left join allocations using (project_id, item_id)
),

sorted as (
    select
        *,
        case
            when allocated_on = $night then 'tonight'
            when shipped_on is not null then 'shipped'
            when is_cancelled then 'cancelled'
            when partner_id is null then 'tonight'
            else 'open'
        end as state,
        coalesce(due_date, coalesce(start_date, release_date) + planned_cycle_days)
            as requested_due_date
    from held
),

-- An item that Yardload places cannot start before the night that placed it.
started as (
    select
        * exclude (start_date, due_date),
        case when state = 'tonight' then $night else allocated_on end as placed_on,
        greatest(coalesce(start_date, requested_due_date - planned_cycle_days), placed_on)
            as start_date,
        coalesce(requested_due_date <= placed_on, false) as came_late
    from sorted
),

-- Every window holds a worked day; that of a late item holds the minimum cycle.
dated as (
    select
        started.*,
        greatest(started.requested_due_date, last_needed.day + 1) as due_date,
        first_day.worked_before as worked_before_start
    from started
    inner join yard_days as first_day on started.start_date = first_day.day
    inner join yard_days as last_needed
        on
            last_needed.is_worked
            and last_needed.worked_before
            = first_day.worked_before + if(started.came_late, $minimum_cycle_days - 1, 0)
)

select
    dated.* exclude (urgency),
    due_day.worked_before - dated.worked_before_start as working_days,
    -- A replay judges shops by what they really made, wherever the engine would have sent it.
    coalesce(if($as_recorded, dated.historical_partner_id, null), dated.partner_id)
        as credited_partner_id,
    case
        when dated.came_late then 'urgent'
        when dated.urgency is not null then dated.urgency
        when
            dated.requested_due_date - dated.start_date < $urgent_below * dated.standard_cycle_days
            then 'urgent'
        when
            dated.requested_due_date - dated.start_date
            < $quasi_urgent_below * dated.standard_cycle_days
            then 'quasi_urgent'
        else 'normal'
    end as urgency
from dated
inner join yard_days as due_day on dated.due_date = due_day.day;
