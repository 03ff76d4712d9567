-- Review the standing allocations against tonight's inputs. A decision holds unless its item is
-- gone, or can and should go elsewhere. Work that is started or issued stays where it is.
--
-- reads: active_items, allocations, decided, item_specs, item_states, job_facts, known_pins,
--     refusals, shop_days, shop_policies, spec_fit
-- writes: reviewed_allocations

create or replace temp table reviewed_allocations as
with standing as (
    select
        allocations.*,
        item_states.item_id is null as is_retired,
        item_states.state = 'cancelled' as is_cancelled,
        item_states.done_share is not null or allocations.issued_at is not null as is_in_hand,
        -- Where drafts reach the shops in some other way, one that is due must be under way.
        is_in_hand or allocations.due_date <= $night and not item_states.is_unsent as is_locked,
        spec_digest(item_states) != allocations.spec_digest as is_revised,
        unless_left(decided, job_facts.partner_id) as given_partner_id,
        case
            when own_fit.spec_id is null then 'family'
            else own_fit.ruled_out_by
        end as ruled_out_by,
        item_states.is_open and item_states.state != 'on_hold'
        and first_day.worked_before = last_day.worked_before as is_closed,
        (allocations.family, allocations.project_id, allocations.item_id, allocations.partner_id)
        in (
            select (refusals.family, refusals.project_id, refusals.item_id, refusals.partner_id)
            from refusals
        ) as is_refused,
        own_policy.blocked and allocations.run_date = $night as is_blocked,
        pin_fit.ruled_out_by is null and not pin_policy.blocked
        and pin_fit.partner_id != allocations.partner_id as is_pinned_elsewhere
    from allocations
    semi join active_items using (project_id, item_id)
    left join item_states using (project_id, item_id, is_painting)
    left join job_facts using (project_id, item_id, is_painting)
    left join item_specs using (project_id, item_id, is_painting)
    left join decided using (project_id, item_id, is_painting)
    left join known_pins using (project_id, item_id, is_painting)
    left join shop_days as first_day
        on allocations.partner_id = first_day.partner_id and item_states.open_from = first_day.day
    left join shop_days as last_day
        on allocations.partner_id = last_day.partner_id and item_states.open_until = last_day.day
    left join spec_fit as own_fit
        on item_specs.spec_id = own_fit.spec_id and allocations.partner_id = own_fit.partner_id
    left join spec_fit as pin_fit
        on item_specs.spec_id = pin_fit.spec_id and known_pins.partner_id = pin_fit.partner_id
    left join shop_policies as own_policy
        on allocations.family = own_policy.family and allocations.partner_id = own_policy.partner_id
    left join shop_policies as pin_policy
        on item_specs.family = pin_policy.family and known_pins.partner_id = pin_policy.partner_id
    where item_states.shipped_on is null
),

judged as (
    select
        *,
        case
            when is_retired then 'retired'
            when is_cancelled then 'cancelled'
            when given_partner_id != partner_id and change_id is null then 'placed_elsewhere'
            when is_in_hand then null
            when is_refused then 'refused'
            when is_closed then 'closed'
            when is_locked then null
            when ruled_out_by is not null and is_revised then 'revised'
            when ruled_out_by = 'family' then 'shop_removed'
            when is_blocked and not is_pinned then 'blocked'
            when is_pinned_elsewhere and change_id is null then 'pinned_elsewhere'
        end as own_cause
    from standing
),

makers as (
    select
        project_id,
        item_id,
        true as is_painting,
        item_states.partner_id,
        judged.own_cause is not null as is_withdrawn
    from item_states
    left join judged using (project_id, item_id, is_painting)
    where item_states.is_open and not is_painting
)

-- A painter was chosen for a maker. If the item loses that maker, the two are chosen anew together,
-- unless a person has pinned the painter.
select
    judged.*,
    case
        when judged.own_cause is not null or judged.is_pinned then judged.own_cause
        when makers.is_withdrawn or makers.partner_id != judged.maker_id then 'maker_changed'
    end as withdrawn_because
from judged
left join makers using (project_id, item_id, is_painting);
