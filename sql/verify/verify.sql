-- One row for each way in which the night's plan is wrong. It is checked against the inputs and the
-- item states, and shares nothing with the engine or the eligibility step.
--
-- reads: allocations, drafted_items, item_states, jobs, known_capabilities, known_partners,
--     known_routes, partner_loads, shop_policies, unallocated, unplaced, warnings

with plan as (
    select * from allocations
    where run_date = $night and in_plan
),

tonight as (
    select item_states.*
    from item_states
    inner join jobs using (project_id, item_id, is_painting)
    -- Painting waits for a maker.
    where
        item_states.state = 'tonight'
        and (not jobs.is_painting or jobs.maker_id is not null or jobs.has_left_maker)
),

-- Placed by this run; a person's earlier choice may stand at a shop that is now ruled out.
fresh as (
    select
        tonight.* exclude (partner_id),
        plan.partner_id,
        plan.work_per_day
    from plan
    inner join tonight using (project_id, item_id, is_painting)
    semi join unplaced using (project_id, item_id, is_painting)
),

listed as (
    select
        project_id,
        item_id,
        is_painting
    from allocations
    union all
    select
        project_id,
        item_id,
        family = $paint_family as is_painting
    from unallocated
    where run_date = $night
),

families_with_painters as (
    select family from known_partners
    where paints
),

capable as (
    select
        fresh.project_id,
        fresh.item_id,
        fresh.is_painting
    from fresh
    inner join known_partners using (family, partner_id)
    inner join shop_policies using (family, partner_id)
    left join known_capabilities as can
        on fresh.partner_id = can.partner_id and coalesce(can.family, fresh.family) = fresh.family
    where
        not shop_policies.blocked
        and fresh.work_per_day > 0
        and (
            $painting
            or not fresh.needs_painting
            or coalesce(known_partners.paints, fresh.family not in (from families_with_painters))
        )
        and (can.material is null or can.material in (fresh.material, fresh.grade_group))
        and (
            can.material_group is null
            or can.material_group in (fresh.material_group, fresh.grade_group)
        )
        and (fresh.size >= can.min_size) is not false
        and (fresh.size <= can.max_size) is not false
        and (fresh.wall_mm <= can.max_wall_mm) is not false
        and (fresh.weight_kg <= can.max_weight_kg) is not false
        and (fresh.length_mm <= can.max_length_mm) is not false
        and list_has_all(can.weld_processes, fresh.weld_processes) is not false
        and list_has_all(can.weld_positions, fresh.weld_positions) is not false
),

totals as (
    select
        family,
        partner_id,
        sum(work) as planned,
        0 as loaded
    from plan
    where work_per_day is not null
    group by family, partner_id
    union all
    select
        family,
        partner_id,
        0 as planned,
        sum(new_work) as loaded
    from partner_loads
    where run_date = $night
    group by family, partner_id
)

select item_id || ' is listed ' || count(listed.item_id) || ' times' as fault
from tonight
left join listed using (project_id, item_id, is_painting)
group by project_id, item_id, is_painting
having count(listed.item_id) != 1
union all
select item_id || ' is at ' || coalesce(partner_id, 'no shop') || ', which cannot take it' as fault
from fresh
anti join capable using (project_id, item_id, is_painting)
union all
select item_id || ' is not at the shop it is pinned to' as fault
from fresh
inner join drafted_items using (project_id, item_id, is_painting)
where drafted_items.pin_holds and fresh.partner_id != drafted_items.pin_partner_id
union all
select fresh.item_id || ' has no route from ' || making.partner_id as fault
from fresh
inner join jobs as making using (project_id, item_id)
where
    fresh.is_painting
    and not making.is_painting
    and making.partner_id in (select known_routes.partner_id from known_routes)
    and (making.partner_id, fresh.partner_id) not in (
        select (known_routes.partner_id, known_routes.painter_id) from known_routes
    )
union all
select 'lot ' || lot_id || ' is split, and no warning says so' as fault
from plan
where
    lot_id is not null
    and family not in (
        select warnings.family from warnings
        where warnings.run_date = $night and warnings.kind = 'lot'
    )
group by family, project_id, lot_id
having count(distinct partner_id) > 1
union all
select 'the daily loads of ' || partner_id || ' do not add up to its items' as fault
from totals
group by family, partner_id
having abs(sum(planned) - sum(loaded)) > 1e-9 * sum(planned);
