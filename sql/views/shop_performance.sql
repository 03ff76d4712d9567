-- How each shop has been doing, as the latest night judged it.
--
-- reads: latest_run, open_work, partner_capacities

with held as (
    select
        family,
        partner_id,
        count(*) as open_items,
        count(*) filter (where due_date < run_date) as overdue_items
    from open_work
    group by family, partner_id
)

select
    shops.run_date,
    shops.family,
    shops.partner_id,
    shops.name,
    shops.work_unit,
    shops.declared_capacity,
    shops.capacity,
    shops.virtual_share,
    shops.items_judged,
    shops.throughput_per_day,
    shops.on_time_rate,
    shops.pass_rate,
    shops.prompt_report_rate,
    shops.pace,
    coalesce(held.open_items, 0) as open_items,
    coalesce(held.overdue_items, 0) as overdue_items,
    shops.late_work,
    shops.last_report_date
from partner_capacities as shops
left join held using (family, partner_id)
inner join latest_run using (run_date)
