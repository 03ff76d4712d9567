-- Sort tonight's items into allocations, where those placed by rule get their shop at once, and
-- unallocated. Allocations that a person made or issued earlier tonight keep their shop.

create or replace temp table drafted_items as
with options as (
    select
        fit_group,
        count(*) filter (where ruled_out_by is null) as shops,
        min(partner_id) filter (where ruled_out_by is null) as first_shop
    from eligibility
    where run_date = $night
    group by fit_group
),

lot_homes as (
    select
        family,
        project_id,
        lot_id,
        arg_max(partner_id, (coalesce(work, 0), item_id)) as lot_partner_id
    from item_states
    where state in ('open', 'shipped') and lot_id is not null
    group by family, project_id, lot_id
)

select
    tonight_items.*,
    fit_groups.fit_group,
    lot_homes.lot_partner_id,
    known_pins.partner_id as pin_partner_id,
    spec_digest(tonight_items) as spec_digest,
    coalesce(options.shops, 0) as shops,
    if(options.shops = 1, options.first_shop, null) as only_partner_id,
    pin_verdict.partner_id is not null and pin_verdict.ruled_out_by is null as pin_holds,
    coalesce(pin_verdict.ruled_out_by, 'family') as pin_ruled_out_by
from tonight_items
left join fit_groups using (spec_id, closed_shops)
left join options using (fit_group)
left join known_pins using (project_id, item_id)
left join lot_homes
    on
        tonight_items.family = lot_homes.family
        and tonight_items.project_id = lot_homes.project_id
        and tonight_items.lot_id = lot_homes.lot_id
left join eligibility as pin_verdict
    on
        pin_verdict.run_date = $night
        and fit_groups.fit_group = pin_verdict.fit_group
        and known_pins.partner_id = pin_verdict.partner_id;

update allocations set
    work = coalesce(drafted_items.work, allocations.work),
    start_date = drafted_items.start_date,
    due_date = drafted_items.due_date,
    urgency = drafted_items.urgency,
    lot_id = drafted_items.lot_id,
    lot_partner_id = drafted_items.lot_partner_id,
    fit_group = coalesce(drafted_items.fit_group, 0)
from drafted_items
where
    allocations.project_id = drafted_items.project_id
    and allocations.item_id = drafted_items.item_id;

insert into allocations by name
select
    $night as run_date,
    family,
    project_id,
    item_id,
    if(pin_holds, pin_partner_id, only_partner_id) as partner_id,
    work,
    start_date,
    due_date,
    urgency,
    case
        when pin_holds then 'pin'
        when shops = 1 then 'only_option'
        else 'optimizer'
    end as decided_by,
    pin_holds as is_pinned,
    lot_id,
    lot_partner_id,
    fit_group,
    spec_digest
from drafted_items
where allocated_on is null and shops > 0 and work is not null;

insert into unallocated by name
with by_rule as (
    select
        fit_group,
        ruled_out_by || ' rules out ' || string_agg(partner_id, ', ' order by partner_id) as refusal
    from eligibility
    where run_date = $night
    group by fit_group, ruled_out_by
),

refusals as (
    select
        fit_group,
        string_agg(refusal, '; ' order by refusal) as refusals
    from by_rule
    group by fit_group
)

select
    $night as run_date,
    drafted_items.family,
    drafted_items.project_id,
    drafted_items.item_id,
    drafted_items.fit_group,
    case
        when drafted_items.fit_group is null
            then 'No shop serves the family ' || drafted_items.family || '.'
        when drafted_items.work is null
            then
                'Its work cannot be measured: give it a '
                || if(drafted_items.measure = 'weight', 'weight_kg', 'size')
                || ' or a work above zero.'
        else
            'No shop can take it ('
            || concat_ws(
                ', ',
                'material ' || coalesce(drafted_items.material, 'not given'),
                'group ' || drafted_items.material_group,
                'size ' || format('{:g}', drafted_items.size)
            )
            || '): ' || refusals.refusals || '.'
    end as reason
from drafted_items
left join refusals using (fit_group)
where
    drafted_items.allocated_on is null and (drafted_items.shops = 0 or drafted_items.work is null);
