-- What each shop holds and what waits to be issued to it, over all nights and families.
--
-- reads: jobs, order_changes, partner_capacities, placements

with held as (
    select
        family,
        partner_id,
        count(*) as items
    from jobs
    where is_open and partner_id is not null
    group by family, partner_id
),

overloads as (
    select
        family,
        partner_id,
        count(*) as overload
    from placements
    where slot_round = 'overload' and issued_at is null
    group by family, partner_id
),

dated as (
    select
        order_changes.*,
        jobs.held_since
    from order_changes
    inner join jobs using (family, project_id, item_id)
    where order_changes.issued_at is null or order_changes.run_date = $night
),

changes as (
    select
        family,
        partner_id,
        count(*) filter (where issued_at is null and change = 'new') as new,
        count(*) filter (where issued_at is null and change = 'changed') as changed,
        count(*) filter (where issued_at is null and change = 'cancelled') as cancelled,
        min(held_since) filter (where issued_at is null and change = 'new') as waiting_since
    from dated
    group by family, partner_id
),

shops as (
    select
        family,
        partner_id,
        name
    from partner_capacities
    where run_date = $night
)

select
    family,
    partner_id,
    shops.name,
    coalesce(held.items, 0) as items,
    coalesce(overloads.overload, 0) as overload,
    coalesce(changes.new, 0) as new,
    coalesce(changes.changed, 0) as changed,
    coalesce(changes.cancelled, 0) as cancelled,
    changes.waiting_since
from held
full join changes using (family, partner_id)
left join overloads using (family, partner_id)
left join shops using (family, partner_id)
order by family, partner_id;
