-- A night's allocations as the workbooks list them.
--
-- reads: allocations, eligibility, paint_allocations, partner_capacities, work_rates

with options as (
    select
        fit_group,
        list(partner_id order by partner_id) as able
    from eligibility
    where run_date = $night and ruled_out_by is null
    group by fit_group
),

-- Beyond a few dozen shops the list would say little, and make up most of the file.
short_options as (
    select
        fit_group,
        array_to_string(able[:30], ', ') || if(len(able) > 30, ', …', '') as eligible_shops
    from options
)

select
    allocations.family,
    allocations.project_id,
    allocations.item_id,
    allocations.partner_id,
    shops.name,
    allocations.partner_id as from_partner_id,
    short_options.eligible_shops,
    work_rates.revision,
    work_rates.material,
    work_rates.size,
    paint_allocations.painter_id as send_to,
    allocations.work,
    work_rates.work_unit,
    allocations.start_date,
    allocations.due_date,
    allocations.urgency,
    allocations.issued_at is not null as is_issued
from allocations
left join work_rates using (run_date, family, project_id, item_id)
left join partner_capacities as shops using (run_date, family, partner_id)
left join short_options using (fit_group)
left join paint_allocations
    on
        allocations.project_id = paint_allocations.project_id
        and allocations.item_id = paint_allocations.item_id
where allocations.run_date = $night
order by allocations.family, allocations.project_id, allocations.item_id;
