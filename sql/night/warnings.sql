-- What the planner should know about tonight's inputs and standing allocations.
--
-- reads: drafted_items, item_states, known_capabilities, known_partners, known_pins,
--     reviewed_allocations, shop_reports
-- writes: warnings

insert into warnings by name
with holdings as (
    select
        family,
        is_painting,
        credited_partner_id as partner_id,
        count(*) as items,
        coalesce(min(start_date) filter (where not lacks_material), $night) as first_start
    from item_states
    where state = 'open'
    group by family, is_painting, credited_partner_id
),

of_shops as (
    select
        family,
        partner_id,
        'no_capabilities' as kind,
        format('{} has no capabilities listed, so it may be given any {} item.', partner_id, family)
            as message
    from known_partners
    where
        not exists (
            select 1
            from known_capabilities as can
            where
                can.partner_id = known_partners.partner_id
                and coalesce(can.family, known_partners.family) = known_partners.family
        )
    union all
    select
        family,
        partner_id,
        'never_reported' as kind,
        format('{} has never reported progress, so it is taken to finish on time.', partner_id)
            as message
    from holdings
    anti join shop_reports using (partner_id, is_painting)
    union all
    select
        holdings.family,
        holdings.partner_id,
        'stale_progress' as kind,
        format(
            '{} has work under way but has not reported since {}.',
            holdings.partner_id, shop_reports.last_report_date
        ) as message
    from holdings
    inner join shop_reports using (partner_id, is_painting)
    where
        greatest(shop_reports.last_report_date, holdings.first_start)
        < $night - $stale_progress_days
    union all
    select
        family,
        partner_id,
        'unknown_holder' as kind,
        format(
            '{} holds {} {} items but is not a {} shop in partners; they count toward no load.',
            partner_id, items, family, family
        ) as message
    from holdings
    anti join known_partners using (family, partner_id)
),

of_items as (
    select
        family,
        partner_id,
        project_id,
        item_id,
        'withdrawn' as kind,
        item_id || ' is taken off ' || partner_id || ': ' || case withdrawn_because
            when 'retired' then 'it is no longer in its drawing.'
            when 'cancelled' then 'it is cancelled.'
            when 'placed_elsewhere' then 'items says that it is at ' || given_partner_id || '.'
            when 'revised' then 'it was revised, and ' || ruled_out_by || ' now rules the shop out.'
            when 'shop_removed' then 'the shop is no longer in partners.'
            when 'closed' then 'the shop is closed on all its days.'
            when 'refused' then 'the shop refuses it.'
            when 'blocked' then 'the shop is blocked.'
            when 'maker_changed' then 'it has lost its maker, and the two are chosen anew.'
            when 'pinned_elsewhere' then 'it is pinned to another shop.'
        end as message
    from reviewed_allocations
    where withdrawn_because is not null
    union all
    select
        family,
        partner_id,
        project_id,
        item_id,
        'cannot_make' as kind,
        format(
            '{} stays at {}, though the shop is now ruled out for it ({}). Check with the shop.',
            item_id, partner_id,
            coalesce(replace(ruled_out_by, 'family', 'not in partners for such work'), 'blocked')
        ) as message
    from reviewed_allocations
    where
        withdrawn_because is null
        and (is_blocked or ruled_out_by is not null and (is_revised or due_date > $night))
    union all
    select
        family,
        pin_partner_id as partner_id,
        project_id,
        item_id,
        'pin' as kind,
        format(
            'The pin of {} to {} clashes with the rule {}, which wins.',
            item_id, pin_partner_id, pin_ruled_out_by
        ) as message
    from drafted_items
    where pin_partner_id is not null and not pin_holds and allocated_on is null
    union all
    select
        item_states.family,
        known_pins.partner_id,
        known_pins.project_id,
        known_pins.item_id,
        'pin' as kind,
        format(
            '{} is pinned to {} but stays at {}, where it was placed before.',
            known_pins.item_id, known_pins.partner_id, item_states.partner_id
        ) as message
    from known_pins
    inner join item_states using (project_id, item_id, is_painting)
    where
        item_states.state in ('open', 'tonight')
        and known_pins.partner_id != item_states.partner_id
    union all
    select
        family,
        partner_id,
        project_id,
        item_id,
        'reported_elsewhere' as kind,
        format('{} is booked at {}, but {} reports on it.', item_id, partner_id, reported_by)
            as message
    from item_states
    where state = 'open' and reported_by != partner_id
    union all
    select
        family,
        partner_id,
        project_id,
        item_id,
        'no_work' as kind,
        format('{} is at {}, but adds no load: its work is unknown.', item_id, partner_id)
            as message
    from item_states
    where state = 'open' and work is null
)

select
    $night as run_date,
    *
from (
    select * from of_shops
    union all by name
    select * from of_items
) as both_kinds
order by kind, family, partner_id, project_id, item_id;
