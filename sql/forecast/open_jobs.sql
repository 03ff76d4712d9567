-- The jobs that are not known to have shipped. Days count from $night.
--
-- reads: coming_jobs, expedited_jobs, jobs, need_dates, package_priorities, partner_capacities

with open_packages as (
    select distinct
        project_id,
        package_id
    from jobs
    where is_open
),

package_jobs as (
    select
        project_id,
        package_id,
        due_date
    from jobs
    where state != 'cancelled'
    union all by name
    select
        project_id,
        package_id,
        due_date,
        expected_date as coming_on
    from coming_jobs
),

package_dates as (
    select
        project_id,
        package_id,
        row_number() over (order by project_id, package_id) - 1 as package,
        coalesce(max(need_dates.need_date), max(package_jobs.due_date)) - $night as package_need,
        max(package_jobs.coming_on) - $night as package_coming,
        -- A need date that is given after the night ends the wait that the night allowed.
        max(package_priorities.put_off_days) filter (
            where package_priorities.need_date is not distinct from need_dates.need_date
        ) as put_off
    from package_jobs
    semi join open_packages using (project_id, package_id)
    left join need_dates using (project_id, package_id)
    left join package_priorities using (project_id, package_id)
    group by project_id, package_id
),

expedited as (
    select distinct
        family,
        project_id,
        item_id,
        true as is_expedited
    from expedited_jobs
)

select
    family,
    project_id,
    item_id,
    package_id,
    package_coming,
    coalesce(package, -1) as package,
    coalesce(package_need, due_date - $night) as package_need,
    coalesce(put_off, 0) as put_off,
    coalesce(is_expedited, false) as is_expedited,
    partner_id,
    maker_id,
    material_at,
    is_painting,
    material,
    schedule,
    size,
    wall_mm,
    shop_welds,
    weight_kg,
    length_mm,
    done_share,
    lacks_material,
    0 as seen,
    material_date - $night as material_day,
    held_until - $night as held_until,
    promised_date - $night as promised,
    -- A shop with no record is believed by half.
    coalesce((
        select (shops.promises_kept + 1) / (shops.promises_judged + 2)
        from partner_capacities as shops
        where
            shops.run_date = $night
            and shops.family = jobs.family
            and shops.partner_id = jobs.partner_id
    ), 0.5) as promise_trust,
    state = 'on_hold' as is_held,
    is_painting and not has_left_maker and done_share is null as is_at_maker,
    if(is_painting, null, moved_on - $night) as moved, -- it is sent to its painter only once
    coalesce(work, 0) as work,
    coalesce(remaining_work, 0) as remaining_work,
    list_position($urgencies, urgency)::bigint - 1 as urgency,
    start_date - $night as start,
    due_date - $night as due,
    if(is_painting, cycle_days, null) as least_cycle,
    coalesce(stage_on, start_date) - $night as stage_day
from jobs
left join package_dates using (project_id, package_id)
left join expedited using (family, project_id, item_id)
where is_open
order by family, project_id, item_id;
