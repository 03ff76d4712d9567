-- The $most latest packages, each with the item that it waits for and the moves proposed for its
-- items. After them come the late items that are in no late package.
--
-- reads: item_outlook, jobs, packages, rescues

with proposed as (
    select * from rescues
    qualify row_number() over (partition by project_id, item_id order by family = 'paint') = 1
),

late_packages as (
    select
        packages.project_id,
        packages.package_id,
        packages.items + packages.coming_items as items,
        packages.items_in_hand,
        packages.need_date as due_date,
        packages.expected_date,
        packages.safe_date,
        packages.days_late,
        packages.last_item_id as item_id,
        item_outlook.family,
        item_outlook.partner_id,
        packages.cause_code,
        packages.cause_stage
    from packages
    left join item_outlook
        on
            packages.project_id = item_outlook.project_id
            and packages.last_item_id = item_outlook.item_id
    where
        packages.days_late > 0 and packages.items_in_hand < packages.items + packages.coming_items
),

late as (
    select * from late_packages
    union all by name
    select
        project_id,
        package_id,
        due_date,
        expected_date,
        safe_date,
        days_late,
        item_id,
        family,
        partner_id,
        cause_code,
        cause_stage
    from item_outlook
    anti join late_packages using (project_id, package_id)
    where days_late > 0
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
    jobs.maker_id,
    proposed."to" as move_to,
    proposed.family = 'paint' as moves_painter,
    round(proposed.days_saved)::bigint as days_saved,
    if(late.items is null, 0, coalesce(package_moves.moves, 0)) as moves,
    jobs.done_share is null and not jobs.has_left_maker as is_unstarted,
    count(*) over () as total
from late
left join jobs using (family, project_id, item_id)
left join proposed using (project_id, item_id)
left join package_moves
    on late.project_id = package_moves.project_id and late.package_id = package_moves.package_id
order by
    late.items is null asc, late.days_late desc, late.project_id asc, late.package_id asc,
    late.item_id asc, late.family asc
limit $most;
