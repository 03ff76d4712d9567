-- A night at a glance, one row a shop. Loads are taken from the night's first start to its median
-- due date, since later days are still to be filled; with nothing to place, over two weeks.
--
-- reads: partner_capacities, partner_loads, placements, urgency_mix

with nights as (
    select distinct
        run_date,
        family
    from partner_capacities
    where run_date = $night
),

periods as (
    select
        nights.family,
        coalesce(min(allocations.start_date), $night) as from_day,
        coalesce(quantile_disc(allocations.due_date, 0.5) - 1, $night + 13) as to_day
    from nights
    left join placements as allocations using (run_date, family)
    group by nights.family
),

loads as (
    select
        partner_loads.family,
        partner_loads.partner_id,
        sum(partner_loads.booked_work) / nullif(sum(partner_loads.capacity), 0) as load_before,
        sum(partner_loads.booked_work + partner_loads.new_work)
        / nullif(sum(partner_loads.capacity), 0) as load_after,
        max(partner_loads.load_ratio) as peak_load
    from partner_loads
    inner join periods using (family)
    where
        partner_loads.run_date = $night
        and partner_loads.day between periods.from_day and periods.to_day
    group by partner_loads.family, partner_loads.partner_id
),

placed as (
    select
        family,
        partner_id,
        count(*) as items,
        sum(work) as work,
        count(*) filter (where slot_round = 'virtual') as virtual_items,
        count(*) filter (where slot_round = 'overload') as overload_items
    from placements
    where run_date = $night
    group by family, partner_id
),

urgent as (
    select
        family,
        partner_id,
        share as urgent_share
    from urgency_mix
    where run_date = $night and urgency = 'urgent'
)

select
    shops.family,
    shops.partner_id,
    shops.name,
    shops.work_unit,
    shops.capacity,
    shops.virtual_share,
    periods.from_day,
    periods.to_day,
    loads.load_before,
    loads.load_after,
    loads.peak_load,
    urgent.urgent_share,
    coalesce(placed.items, 0) as items,
    coalesce(placed.work, 0) as work,
    coalesce(placed.virtual_items, 0) as virtual_items,
    coalesce(placed.overload_items, 0) as overload_items
from partner_capacities as shops
inner join periods using (family)
left join loads using (family, partner_id)
left join placed using (family, partner_id)
left join urgent using (family, partner_id)
where shops.run_date = $night
order by shops.family = 'paint', shops.family, shops.partner_id;
