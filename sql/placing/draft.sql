-- Enter tonight's items in allocations, where those placed by rule get their shop at once.
-- Allocations that a person made or issued earlier tonight keep their shop.
-- Painting is entered once the makers are known.
--
-- reads: eligibility, item_states, jobs, known_pins
-- writes: allocations, drafted_items, unplaced

-- unplaced: what this run is to find a shop for, but not what an earlier run of the night placed.
create or replace temp table unplaced as
select
    project_id,
    item_id,
    is_painting
from item_states
where state = 'tonight' and allocated_on is null;

create or replace temp table drafted_items as
with tonight_items as (
    select * from item_states
    where state = 'tonight' and not is_painting
),

options as (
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
    from jobs
    where state != 'cancelled' and placed_on is distinct from $night and lot_id is not null
    group by family, project_id, lot_id
)

select
    tonight_items.*,
    jobs.fit_group,
    jobs.spec_digest,
    lot_homes.lot_partner_id,
    known_pins.partner_id as pin_partner_id,
    coalesce(options.shops, 0) as shops,
    if(options.shops = 1, options.first_shop, null) as only_partner_id,
    pin_verdict.partner_id is not null and pin_verdict.ruled_out_by is null as pin_holds,
    coalesce(pin_verdict.ruled_out_by, 'family') as pin_ruled_out_by
from tonight_items
inner join jobs using (family, project_id, item_id)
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
        and jobs.fit_group = pin_verdict.fit_group
        and known_pins.partner_id = pin_verdict.partner_id;

update allocations set lot_partner_id = drafted_items.lot_partner_id
from drafted_items
where
    allocations.project_id = drafted_items.project_id
    and allocations.item_id = drafted_items.item_id
    and not allocations.is_painting;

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
