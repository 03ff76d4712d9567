-- item_states: who holds each item, over which days, and how urgently. state is 'tonight' (in
-- tonight's plan), 'open' (in a shop's hands), 'on_hold', 'shipped' or 'cancelled'.
--
-- reads: allocations, decided, item_progress, item_work, shop_days, yard_days
-- writes: item_states

create or replace temp table item_states as
with held as (
    select
        item_work.* exclude (partner_id),
        item_progress.* exclude (project_id, item_id, is_painting),
        allocations.issued_at,
        -- What a person placed, and no night, keeps the dates that it came with.
        if(allocations.engine_partner_id is null, null, allocations.run_date) as allocated_on,
        allocations.item_id is not null and allocations.issued_at is null
        and item_progress.done_share is null and yard_issues() as is_unsent,
        coalesce(item_work.partner_id, item_progress.reported_by) as given_partner_id,
        coalesce(allocations.partner_id, unless_left(decided, given_partner_id)) as partner_id,
        if(decided.handed_on <= allocated_on, null, decided.handed_on) as handed_on,
        is_on_hold(decided, item_progress.stage, item_progress.stage_on) as is_held,
        coalesce(item_work.cycle_days, item_work.standard_cycle_days) as planned_cycle_days
    from item_work
    left join item_progress using (project_id, item_id, is_painting)
    left join allocations using (project_id, item_id, is_painting)
    left join decided using (project_id, item_id, is_painting)
),

sorted as (
    select
        *,
        case
            when shipped_on is not null then 'shipped'
            when is_cancelled then 'cancelled'
            when is_held then 'on_hold'
            when allocated_on = $night or partner_id is null then 'tonight'
            else 'open'
        end as state,
        coalesce(due_date, coalesce(start_date, release_date) + planned_cycle_days)
            as requested_due_date,
        -- A replay judges shops by what they really made, wherever the engine would have sent it.
        coalesce(if($as_recorded, historical_partner_id, null), partner_id) as credited_partner_id
    from held
),

-- An item that Yardload places cannot start before the night that placed it.
started as (
    select
        * exclude (start_date, due_date),
        case when state = 'tonight' then $night else allocated_on end as placed_on,
        greatest(coalesce(start_date, requested_due_date - planned_cycle_days), placed_on)
            as start_date,
        coalesce(requested_due_date <= placed_on, false) as came_late,
        -- The yard cancels work; that is no sign of life from the shop.
        bool_or(last_report_date is not null and not is_cancelled)
            over (partition by credited_partner_id, is_painting) as shop_reports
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
),

minimum_cycle as (
    select min(day) + 1 as ends
    from yard_days
    where
        is_worked
        and worked_before = $minimum_cycle_days - 1 + (
            select tonight.worked_before from yard_days as tonight
            where tonight.day = $night
        )
)

select
    dated.* exclude (urgency),
    due_day.worked_before - dated.worked_before_start as working_days,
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
    end as urgency,
    -- A shop that has never reported is taken to finish on time, if it had the order and was open.
    dated.state in ('tonight', 'on_hold') or dated.state = 'open' and (
        dated.shop_reports
        or dated.is_unsent
        or greatest(dated.due_date, dated.handed_on + $minimum_cycle_days::integer) > $night
        or (2 * (shop_tonight.worked_before - shop_start.worked_before) < working_days) is true
    ) as is_open,
    -- The days left for it. Work that should have begun has at least the minimum cycle.
    greatest(dated.start_date, $night) as open_from,
    greatest(dated.due_date, if(dated.start_date < $night, minimum_cycle.ends, null)) as open_until
from dated
cross join minimum_cycle
inner join yard_days as due_day on dated.due_date = due_day.day
left join shop_days as shop_start
    on dated.partner_id = shop_start.partner_id and dated.start_date = shop_start.day
left join shop_days as shop_tonight
    on dated.partner_id = shop_tonight.partner_id and shop_tonight.day = $night;
