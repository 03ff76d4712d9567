-- Enter each job in the order book: what the inputs say of it, and what has been decided.
--
-- reads: item_specs, item_states, routes
-- writes: jobs

-- The linter takes the fields of `decided` and `promise` for columns of unknown tables.
-- noqa: disable=RF01,RF03
delete from jobs
using item_states
where
    jobs.project_id = item_states.project_id
    and jobs.item_id = item_states.item_id
    and jobs.is_painting = item_states.is_painting;

update jobs set
    is_open = false,
    state = 'cancelled',
    partner_id = null,
    remaining_work = 0,
    days_late = null,
    reason = if(is_painting, 'It is no longer to be painted.', 'It is no longer in its drawing.')
where is_open;

insert into jobs by name
with ways as (
    select
        project_id,
        item_id,
        making.partner_id as maker_id,
        painting.partner_id as painter_id,
        routes.transit_days,
        not making.is_open as has_left_maker
    from item_states as making
    inner join item_states as painting using (project_id, item_id)
    left join routes
        on making.partner_id = routes.partner_id and painting.partner_id = routes.painter_id
    where painting.is_painting and not making.is_painting
),

standing as (
    select
        * exclude (state, issued_at, placed_on),
        allocated_on as placed_on,
        coalesce(allocation_date, least(release_date, $night)) as first_held_on,
        case
            when allocation_date is not null then item_states.issued_at
            when partner_id is not null then first_held_on::timestamp
        end as sent_at,
        case
            when item_states.state in ('shipped', 'cancelled', 'on_hold') then item_states.state
            when partner_id is null then 'unallocated'
            when done_share is not null then 'started'
            when sent_at is not null then 'issued'
            else 'draft'
        end as book_state,
        -- What is placed or released tonight has no material at any shop yet.
        not (is_painting or lacks_material and done_share is null)
        and coalesce(allocated_on, release_date) < $night as has_material
    from item_states
)

select
    standing.family,
    project_id,
    item_id,
    standing.package_id,
    standing.partner_id,
    is_painting,
    standing.book_state as state,
    standing.work,
    standing.work_unit,
    standing.requested_due_date as due_date,
    standing.shipped_on,
    standing.revision,
    standing.material,
    standing.size,
    standing.schedule,
    standing.wall_mm,
    standing.weight_kg,
    standing.length_mm,
    standing.shop_welds,
    standing.quantity,
    standing.pieces_shipped,
    -- A promise binds the shop that made it. One that names no shop lapses when the job is moved.
    list_first([
        promise.day for promise in standing.promises
        if coalesce(promise.shop = standing.partner_id, decided.left_shops is null)
    ]) as promised_date,
    standing.lot_id,
    standing.urgency,
    standing.release_date,
    standing.start_date,
    standing.due_date as planned_due_date,
    standing.given_partner_id,
    standing.stage_on,
    standing.done_share,
    standing.last_report_date,
    standing.is_open,
    standing.received_on,
    standing.need_date,
    standing.material_date,
    standing.lacks_material and standing.is_open as lacks_material,
    if(standing.book_state = 'on_hold' and decided.is_held, decided.held_until, null) as held_until,
    standing.planned_cycle_days as cycle_days,
    standing.placed_on,
    standing.sent_at as issued_at,
    item_specs.spec_id,
    ways.transit_days,
    if(is_painting, ways.maker_id, null) as maker_id,
    if(is_painting, null, ways.painter_id) as painter_id,
    is_painting and ways.has_left_maker as has_left_maker,
    coalesce(standing.is_pinned, false) as is_pinned,
    if(standing.allocation_date is null, decided.hold_change_id, standing.change_id) as change_id,
    case
        when standing.received_on is not null then 'received'
        when is_painting and standing.stage = 'shipped' then 'painted'
        else standing.stage
    end as stage,
    spec_digest(standing) as spec_digest,
    coalesce(standing.material_group, standing.grade_group) as material_group,
    case
        when standing.partner_id is not null then greatest(
            coalesce(standing.placed_on, least(standing.release_date, $night)), decided.handed_on
        )
    end as held_since,
    case
        when standing.has_material
            then nullif(coalesce(decided.left_tonight, standing.partner_id), '')
    end as material_at,
    case
        when decided.moved_on > coalesce(standing.placed_on, standing.release_date)
            then decided.moved_on
    end as moved_on,
    case
        when standing.book_state = 'on_hold'
            then if(decided.is_held, decided.hold_reason, 'It was reported on hold.')
        when standing.book_state in ('draft', 'issued') and not standing.is_open
            then 'It is taken to be finished, since its shop has never reported.'
    end as reason,
    case
        when not standing.is_open then 0
        when standing.placed_on = $night or standing.partner_id is null
            then standing.work * (1 - standing.pieces_shipped / standing.quantity)
        else standing.work * (1 - coalesce(standing.done_share, standing.presumed_share))
    end as remaining_work,
    if(standing.is_open, standing.open_from, null) as open_from,
    if(standing.is_open, standing.open_until, null) as open_until,
    case
        when standing.is_open or standing.shipped_on is not null
            then greatest(coalesce(standing.shipped_on, $night) - standing.requested_due_date, 0)
    end as days_late
from standing
left join item_specs using (project_id, item_id, is_painting)
left join ways using (project_id, item_id);
