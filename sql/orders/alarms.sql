-- The warnings about orders, as things stand now. A planner's change that mends one clears it.
--
-- reads: closures, decisions, jobs, order_changes, refusals, shop_reports
-- writes: warnings

delete from warnings
where
    run_date = $night
    and kind in ('not_issued', 'order_changed', 'closed_shop', 'refused', 'presumed_finished');

-- A silent shop that has replied since the night is silent no longer.
delete from warnings
using shop_reports
where
    warnings.run_date = $night
    and warnings.kind in ('never_reported', 'stale_progress')
    and warnings.partner_id = shop_reports.partner_id
    and (warnings.family = $paint_family) = shop_reports.is_painting
    and shop_reports.last_report_date >= $night;

insert into warnings by name
with held as (
    select * from jobs
    where is_open and partner_id is not null and state != 'on_hold'
),

-- Work with no day left at its shop has an alarm of its own, and is not counted here.
closed_shops as (
    select
        held.family,
        held.partner_id,
        closures.from_day,
        closures.to_day,
        count(*) as items,
        count(*) filter (where held.done_share is null) as unstarted
    from held
    inner join closures
        on
            held.partner_id = closures.partner_id
            and held.open_from <= closures.to_day
            and held.open_until > closures.from_day
            and coalesce(held.placed_on <= closures.unknown_until, true)
    where held.ruled_out_by is distinct from 'closed'
    group by held.family, held.partner_id, closures.from_day, closures.to_day
),

alarms as (
    select
        family,
        partner_id,
        project_id,
        item_id,
        'not_issued' as kind,
        format(
            '{} has been a draft at {} since {}{}. The shop does not know of it.',
            item_id, partner_id, held_since,
            if(due_date < $night, ', and was due on ' || due_date, '')
        ) as message
    from held
    where
        state = 'draft'
        and held_since < $night
        and (select bool_or(decisions.action = 'issue') from decisions)
    union all by name
    select
        family,
        partner_id,
        project_id,
        item_id,
        'order_changed' as kind,
        format(
            '{} {} since {} got the order{}. Issue the amendment.',
            item_id, if(change = 'changed', 'has changed', 'was cancelled or moved'), partner_id,
            coalesce(': ' || detail, '')
        ) as message
    from order_changes
    where issued_at is null and change != 'new'
    union all by name
    select
        family,
        partner_id,
        project_id,
        item_id,
        'closed_shop' as kind,
        format(
            '{} is at {}, which is closed on all its days. {}',
            item_id, partner_id,
            if(done_share is null, 'A rescue can move it.', 'It has been started.')
        ) as message
    from held
    where ruled_out_by = 'closed'
    union all by name
    select
        family,
        partner_id,
        'closed_shop' as kind,
        format(
            '{} is closed from {} to {}, which holds up {} of its items. A rescue can move {}.',
            partner_id, from_day, to_day, items, unstarted
        ) as message
    from closed_shops
    union all by name
    select
        family,
        partner_id,
        'closed_shop' as kind,
        format(
            '{} is blocked, but has not started {} of its items. A rescue can move them.',
            partner_id, count(*)
        ) as message
    from held
    where ruled_out_by = 'blocked' and done_share is null
    group by family, partner_id
    union all by name
    select
        held.family,
        held.partner_id,
        held.project_id,
        held.item_id,
        'refused' as kind,
        format(
            '{} refuses {}{}. A rescue can move it.',
            held.partner_id, held.item_id, coalesce(': ' || max(refusals.reason), '')
        ) as message
    from held
    inner join refusals using (family, partner_id, project_id, item_id)
    where held.done_share is null
    group by held.family, held.partner_id, held.project_id, held.item_id
    union all by name
    select
        family,
        partner_id,
        'presumed_finished' as kind,
        format(
            '{} of the items at {} ({} {}) are taken to be finished, though it has reported none.',
            count(*), partner_id, as_figure(coalesce(steady_sum(work), 0)), any_value(work_unit)
        ) as message
    from jobs
    where not is_open and state in ('draft', 'issued')
    group by family, partner_id
)

select
    *,
    $night as run_date
from alarms
order by kind, family, partner_id, project_id, item_id;
