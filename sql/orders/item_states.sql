-- item_states: who holds each item, over which days, and how urgently. state is 'tonight' (in
-- tonight's plan), 'open' (in a shop's hands), 'on_hold', 'shipped' or 'cancelled'.
--
-- reads: allocations, decided, decisions, job_dates, job_facts, refusals, shop_days, shop_reports,
--     yard_days
-- writes: item_states

-- The linter takes the fields of `decided` for columns of an unknown table.
-- noqa: disable=RF01
create or replace temp table item_states as
with refused as (
    select distinct
        family,
        project_id,
        item_id,
        partner_id
    from refusals
),

held as (
    select
        job_facts.* exclude (partner_id, material_date),
        job_dates.* exclude (project_id, item_id, is_painting),
        decided,
        allocations.issued_at,
        allocations.run_date as allocation_date,
        allocations.is_pinned,
        allocations.change_id,
        if(allocations.engine_partner_id is null, null, allocations.run_date) as allocated_on,
        allocations.item_id is not null and allocations.issued_at is null
        and job_facts.done_share is null and (
            -- Until a yard issues something, its drafts are taken to reach the shops another way.
            select bool_or(decisions.action = 'issue') is true from decisions
        ) as is_unsent,
        coalesce(job_facts.partner_id, job_facts.reported_by) as given_partner_id,
        coalesce(allocations.partner_id, unless_left(decided, given_partner_id)) as partner_id,
        if(decided.handed_on <= allocated_on, null, decided.handed_on) as handed_on,
        is_on_hold(decided, job_facts.stage, job_facts.news_on) as is_held,
        coalesce(job_facts.cycle_days, job_facts.standard_cycle_days) as planned_cycle_days
    from job_facts
    inner join job_dates using (project_id, item_id, is_painting)
    left join allocations using (project_id, item_id, is_painting)
    left join decided using (project_id, item_id, is_painting)
),

sorted as (
    select
        held.*,
        -- Its present shop has refused it, or said something about it.
        refused.item_id is not null
        or (remarked_on is not null and decided.left_tonight is null)
        and remarked_on > coalesce(decided.moved_on, '-infinity') as is_in_question,
        case
            when shipped_on is not null then 'shipped'
            when is_cancelled then 'cancelled'
            when is_held then 'on_hold'
            when allocated_on = $night or partner_id is null then 'tonight'
            else 'open'
        end as state,
        asked_due as requested_due_date,
        -- A replay judges shops by what they really made, wherever the engine would have sent it.
        coalesce(if($as_recorded, historical_partner_id, null), partner_id) as credited_partner_id
    from held
    left join refused using (family, project_id, item_id, partner_id)
),

-- An item cannot start before it has a shop and its material. One that came placed keeps the dates
-- that it came with.
started as (
    select
        sorted.* exclude (start_date, due_date),
        case
            when sorted.state = 'tonight' then $night
            when sorted.given_partner_id is null then sorted.allocation_date
            else sorted.allocated_on
        end as placed_on,
        greatest(asked_start, placed_on) as unhindered_start,
        greatest(unhindered_start, material_date) as start_date,
        lacks_material and material_date is null as waits_without_date,
        coalesce(requested_due_date <= placed_on, false) as came_late,
        shop_reports.partner_id is not null as shop_reports
    from sorted
    left join shop_reports
        on
            sorted.credited_partner_id = shop_reports.partner_id
            and sorted.is_painting = shop_reports.is_painting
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
            = first_day.worked_before + if(
                started.came_late or started.start_date > started.unhindered_start,
                $minimum_cycle_days - 1,
                0
            )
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
),

-- A shop that has never reported is taken to work to plan, on the days on which it is open.
judged as (
    select
        dated.* exclude (urgency),
        due_day.worked_before - dated.worked_before_start as working_days,
        case
            when dated.came_late then 'urgent'
            when dated.urgency is not null then dated.urgency
            when
                dated.requested_due_date - dated.unhindered_start
                < $urgent_below * dated.standard_cycle_days
                then 'urgent'
            when
                dated.requested_due_date - dated.unhindered_start
                < $quasi_urgent_below * dated.standard_cycle_days
                then 'quasi_urgent'
            else 'normal'
        end as urgency,
        greatest(
            due_day.worked_before - yard_begun.worked_before,
            if(dated.handed_on is null, 1, $minimum_cycle_days)
        ) as planned_days,
        case
            when dated.shop_reports or dated.is_unsent or dated.is_in_question then 0
            when dated.state != 'open' or dated.waits_without_date then 0
            when shop_begun.day is null then (dated.due_date <= $night)::integer -- not in partners
            else clamp((shop_tonight.worked_before - shop_begun.worked_before) / planned_days, 0, 1)
        end as presumed_share,
        dated.state in ('tonight', 'on_hold')
        or dated.state = 'open' and (presumed_share < 1 or dated.due_date > $night) as is_open,
        -- The days left for it. Work that should have begun has at least the minimum cycle.
        greatest(dated.start_date, $night) as open_from,
        greatest(dated.due_date, if(dated.start_date < $night, minimum_cycle.ends, null))
            as open_until
    from dated
    cross join minimum_cycle
    inner join yard_days as due_day on dated.due_date = due_day.day
    left join yard_days as yard_begun
        on greatest(dated.start_date, dated.handed_on) = yard_begun.day
    left join shop_days as shop_begun
        on
            dated.partner_id = shop_begun.partner_id
            and greatest(dated.start_date, dated.handed_on) = shop_begun.day
    left join shop_days as shop_tonight
        on dated.partner_id = shop_tonight.partner_id and shop_tonight.day = $night
),

makers as (
    select
        project_id,
        item_id,
        true as is_painting,
        is_open,
        coalesce(shipped_on, due_date) as left_on
    from judged
    where not is_painting
),

-- A painter can have done nothing to an item that is still at its maker, and is not late with it:
-- as with an order that was never sent. Once the item has left, it has the minimum cycle at least.
awaited as (
    select
        judged.*,
        judged.is_painting and judged.state = 'open' and judged.done_share is null as is_unpainted,
        is_unpainted and makers.is_open as is_awaited,
        is_unpainted and makers.left_on + $minimum_cycle_days::integer > $night as has_just_come
    from judged
    left join makers using (project_id, item_id, is_painting)
)

select
    * replace (
        is_open or is_awaited or has_just_come as is_open,
        is_unsent or is_awaited as is_unsent,
        if(is_awaited, 0, presumed_share) as presumed_share,
        greatest(start_date, if(is_awaited, $night, null)) as start_date,
        greatest(due_date, if(is_awaited, $night + 1, null)) as due_date
    )
from awaited;
