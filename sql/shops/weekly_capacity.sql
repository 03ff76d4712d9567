-- weekly_capacity: the measured capacity of each family's shops in each week from $night on. A null
-- material_group is the whole family.
--
-- reads: coming_work, item_specs, known_capabilities, known_partners, partner_capacities, shop_days
-- writes: weekly_capacity

create or replace temp table weekly_capacity as
with materials as (
    select distinct columns('^(family|material|grade_group|material_group)$') from item_specs
    union by name
    select distinct columns('^(family|material|grade_group|material_group)$') from coming_work
),

-- A shop counts in full for every group of which it takes some material.
takers as (
    select
        family,
        partner_id,
        null as material_group
    from known_partners
    union
    select
        known_partners.family,
        known_partners.partner_id,
        coalesce(materials.material_group, materials.grade_group) as material_group
    from materials
    inner join known_partners using (family)
    left join known_capabilities as can
        on
            known_partners.partner_id = can.partner_id
            and coalesce(can.family, known_partners.family) = known_partners.family
    where
        list_contains([materials.material, materials.grade_group], can.material) is not false
        and list_contains([materials.material_group, materials.grade_group], can.material_group)
        is not false
),

shop_weeks as (
    select
        shops.family,
        shops.partner_id,
        date_trunc('week', shop_days.day)::date as week,
        steady_sum(coalesce(shops.measured_capacity, shops.capacity) * shop_days.capacity_factor)
            as capacity
    from partner_capacities as shops
    inner join shop_days using (partner_id)
    where
        shops.run_date = $night
        and shop_days.day >= $night
        and shop_days.day < date_trunc('week', $night)::date + 7 * $weeks_ahead::integer
    group by all
)

select
    family,
    takers.material_group,
    shop_weeks.week,
    steady_sum(shop_weeks.capacity) as capacity
from takers
inner join shop_weeks using (family, partner_id)
group by family, takers.material_group, shop_weeks.week;
