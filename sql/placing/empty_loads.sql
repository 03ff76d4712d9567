-- partner_loads and urgency_mix get their rows for the night, with no work in them yet.
--
-- reads: allocations, families, jobs, open_work, partner_capacities, shop_days
-- writes: partner_loads, urgency_mix

delete from partner_loads
where run_date = $night;

delete from urgency_mix
where run_date = $night;

insert into partner_loads by name
with ends as (
    select
        family,
        $night + standard_cycle_days::integer as end_day
    from families
    union all
    select
        family,
        booked_until
    from open_work
    union all
    select
        family,
        due_date
    from allocations
    where run_date = $night
    union all
    select
        family,
        open_until
    from jobs
    where is_open
),

spans as (
    select
        family,
        max(end_day) as end_day
    from ends
    group by family
)

select
    shops.run_date,
    shops.family,
    shops.partner_id,
    shop_days.day,
    shop_days.capacity_factor,
    shops.capacity * shop_days.capacity_factor as capacity,
    0 as booked_work,
    0 as new_work
from partner_capacities as shops
inner join spans using (family)
inner join shop_days using (partner_id)
where
    shops.run_date = $night
    and shop_days.day >= $night
    and shop_days.day < spans.end_day
order by shops.family, shops.partner_id, shop_days.day;

insert into urgency_mix by name
select
    shops.run_date,
    shops.family,
    shops.partner_id,
    urgencies.urgency,
    0 as booked_work,
    0 as new_work,
    0 as open_work
from partner_capacities as shops
cross join (values ('normal'), ('quasi_urgent'), ('urgent')) as urgencies (urgency)
where shops.run_date = $night
order by shops.family, shops.partner_id, urgencies.urgency;
