-- A family's open items, whichever night placed them, and all that the night $night placed.
--
-- reads: forecasts, item_outlook, jobs, open_work, placements

with listed as (
    select * from jobs
    where family = $family and (is_open or placed_on = $night)
),

decided as (
    select
        allocations.family,
        allocations.project_id,
        allocations.item_id,
        allocations.decided_by,
        allocations.slot_round,
        nullif(allocations.engine_partner_id, allocations.partner_id) as moved_from
    from placements as allocations
    semi join listed using (family, project_id, item_id)
)

select
    listed.family,
    listed.project_id,
    listed.item_id,
    listed.package_id,
    listed.partner_id,
    listed.maker_id,
    listed.painter_id,
    listed.has_left_maker,
    listed.placed_on,
    listed.work,
    listed.start_date,
    listed.due_date,
    listed.urgency,
    listed.material,
    listed.size,
    listed.weight_kg,
    listed.lot_id,
    listed.change_id,
    listed.is_open,
    forecasts.expected_date,
    nullif(forecasts.days_late, 0) as days_late,
    decided.decided_by,
    decided.slot_round,
    decided.moved_from,
    coalesce(open_work.booked_from, listed.open_from) as busy_from,
    coalesce(open_work.booked_until, listed.open_until) as busy_until,
    round(100 * listed.done_share) as percent_done,
    coalesce(listed.is_pinned, false) as is_pinned,
    listed.issued_at is not null as is_issued,
    coalesce(listed.placed_on = $night, listed.partner_id is null) as is_of_night,
    listed.is_open and listed.days_late > 0 as is_overdue,
    -- A late item is listed once, by the job that holds it up, so the families add up to `outlook`.
    exists(
        select 1 from item_outlook
        where
            item_outlook.family = listed.family
            and item_outlook.project_id = listed.project_id
            and item_outlook.item_id = listed.item_id
            and item_outlook.days_late > 0
    ) as is_late,
    if(listed.state = 'draft' and listed.is_pinned, 'pinned', listed.state) as state
from listed
left join decided using (family, project_id, item_id)
left join forecasts using (family, project_id, item_id)
left join open_work using (family, project_id, item_id)
order by
    listed.state != 'unallocated' asc, listed.placed_on desc nulls last, listed.project_id asc,
    listed.item_id asc;
