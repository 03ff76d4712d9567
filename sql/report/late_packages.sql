-- The $most latest packages, each with the item that it waits for and the moves proposed for its
-- items. An item of no package stands for itself, after the packages.

with proposed as (
    select
        rescues.*,
        forecasts.package_id
    from rescues
    inner join forecasts using (run_date, family, project_id, item_id)
    where rescues.run_date = $night
),

late as (
    select
        project_id,
        package_id,
        items,
        items_in_hand,
        due_date,
        expected_date,
        safe_date,
        days_late,
        last_item_id as item_id,
        family,
        partner_id,
        cause_code
    from packages
    where days_late > 0 and items_in_hand < items
    union all by name
    select
        project_id,
        due_date,
        expected_date,
        safe_date,
        days_late,
        item_id,
        family,
        partner_id,
        cause_code
    from forecasts
    where run_date = $night and days_late > 0 and package_id is null
),

package_moves as (
    select
        project_id,
        package_id,
        count(*) as moves
    from proposed
    group by project_id, package_id
)

select
    late.*,
    proposed."to" as move_to,
    round(proposed.days_saved)::bigint as days_saved,
    coalesce(package_moves.moves, 0) as moves,
    count(*) over () as total
from late
left join proposed using (family, project_id, item_id)
left join package_moves
    on late.project_id = package_moves.project_id and late.package_id = package_moves.package_id
order by
    late.package_id is null asc, late.days_late desc, late.project_id asc, late.package_id asc,
    late.item_id asc
limit $most;
