-- The jobs that are not known to have shipped. Days count from $night.
--
-- reads: jobs

with moves as (
    select
        *,
        state = 'on_hold' as is_held,
        case
            when state = 'on_hold' then $setback_days
            when partner_id is null then 1
            when is_painting then null -- it is sent to its painter only once
            when held_since > coalesce(placed_on, release_date)
                then held_since + $transfer_days::integer - $night
        end as delayed_until
    from jobs
    where is_open
)

select
    family,
    project_id,
    item_id,
    package_id,
    partner_id,
    maker_id,
    is_painting,
    material,
    schedule,
    size,
    wall_mm,
    shop_welds,
    weight_kg,
    length_mm,
    done_share,
    is_held,
    0 as seen,
    delayed_until,
    coalesce(work, 0) as work,
    coalesce(remaining_work, 0) as remaining_work,
    list_position($urgencies, urgency)::bigint - 1 as urgency,
    start_date - $night as start,
    due_date - $night as due,
    -- Painting that begins late is not planned to take any less time.
    greatest(due_date, if(is_painting, start_date + cycle_days, null)) - $night as planned,
    coalesce(safe_start_date - start_date, 0) as start_doubt,
    coalesce(stage_on, start_date) - $night as stage_day
from moves
order by family, project_id, item_id;
