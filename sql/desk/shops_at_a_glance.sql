-- How each shop of every family stands on the latest night: those in trouble first, and then those
-- that hold up the most items. A late item counts at the one shop that holds it up.
--
-- reads: item_outlook, partner_capacities, warnings

with late as (
    select
        family,
        partner_id,
        count(*) as late_items
    from item_outlook
    where days_late > 0
    group by family, partner_id
),

warned as (
    select
        family,
        partner_id,
        list(kind) as kinds
    from warnings
    where run_date = $night and kind in ('closed_shop', 'stale_progress')
    group by family, partner_id
)

select
    shops.family,
    shops.partner_id,
    shops.name,
    shops.backlog_days,
    coalesce(late.late_items, 0) as late_items,
    case
        when shops.stalled_since is not null then 'stalled'
        when shops.blocked then 'blocked'
        when list_contains(warned.kinds, 'closed_shop') then 'closed'
        when list_contains(warned.kinds, 'stale_progress') then 'silent'
    end as trouble
from partner_capacities as shops
left join late using (family, partner_id)
left join warned using (family, partner_id)
where shops.run_date = $night
order by
    trouble is null asc,
    coalesce(late.late_items, 0) desc,
    shops.family = 'paint' asc,
    shops.family asc,
    shops.partner_id asc;
