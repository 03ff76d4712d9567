-- The latest night in figures, one row a family.
--
-- reads: latest_run, partner_capacities, placements, scorecards, unallocated

with shop_counts as (
    select
        run_date,
        family,
        work_unit,
        count(*) as shops
    from partner_capacities
    inner join latest_run using (run_date)
    group by run_date, family, work_unit
),

placed as (
    select
        run_date,
        family,
        count(*) as items,
        sum(work) as new_work,
        count(*) filter (where slot_round = 'overload') as overload_items
    from placements
    group by run_date, family
),

unplaced as (
    select
        run_date,
        family,
        count(*) as items
    from unallocated
    inner join latest_run using (run_date)
    group by run_date, family
),

final_plans as (
    select * from scorecards
    where plan = 'final'
)

select
    run_date,
    family,
    shop_counts.work_unit,
    coalesce(shop_counts.shops, 0) as shops,
    coalesce(placed.items, 0) as items,
    coalesce(placed.new_work, 0) as new_work,
    coalesce(placed.overload_items, 0) as overload_items,
    coalesce(unplaced.items, 0) as unallocated_items,
    final_plans.load_spread,
    final_plans.urgency_spread,
    final_plans.peak_load
from shop_counts
-- A family may have items and no shops.
full join unplaced using (run_date, family)
left join placed using (run_date, family)
left join final_plans using (run_date, family)
