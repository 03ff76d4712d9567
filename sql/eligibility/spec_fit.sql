-- item_specs and spec_fit: which shops can make each unfinished item, or the rule that says no.
-- Items that no capability can tell apart share a spec, which keeps the item-by-shop product small.
--
-- reads: job_facts, known_capabilities, known_partners
-- writes: item_specs, spec_fit

create or replace table item_specs as
with weight_limits as (
    select distinct max_weight_kg from known_capabilities
    union
    select 'infinity'::double
),

length_limits as (
    select distinct max_length_mm from known_capabilities
    union
    select 'infinity'::double
),

unfinished as (
    select * from job_facts
    where shipped_on is null
),

rounded_up as (
    select
        unfinished.* exclude (weight_kg, length_mm),
        weight_limits.max_weight_kg as weight_kg,
        length_limits.max_length_mm as length_mm
    from unfinished
    asof left join weight_limits on unfinished.weight_kg <= weight_limits.max_weight_kg
    asof left join length_limits on unfinished.length_mm <= length_limits.max_length_mm
)

select
    project_id,
    item_id,
    is_painting,
    family,
    material,
    grade_group,
    material_group,
    size,
    wall_mm,
    weight_kg,
    length_mm,
    weld_processes,
    weld_positions,
    needs_painting,
    dense_rank() over (
        order by
            family, material, grade_group, material_group, size, wall_mm, weight_kg, length_mm,
            weld_processes, weld_positions, needs_painting
    ) as spec_id
from rounded_up;

delete from spec_fit;

insert into spec_fit by name
with specs as (
    select distinct * exclude (project_id, item_id) from item_specs
),

-- Beside shops marked as painters, a blank means no; where none is marked, it means yes.
-- Where painting is planned, routes decide instead.
shops as (
    select
        family,
        partner_id,
        $painting or coalesce(paints, not bool_or(paints) over (partition by family), true)
            as paints
    from known_partners
),

-- The first rule that each capability row fails. An unknown measurement fails none; an unknown
-- material fails any row that names one.
verdicts as (
    select
        specs.spec_id,
        shops.partner_id,
        case
            when not list_contains([specs.material, specs.grade_group], can.material)
                then (1, 'material')
            when not list_contains([specs.material_group, specs.grade_group], can.material_group)
                then (2, 'material_group')
            when specs.size < can.min_size then (3, 'min_size')
            when specs.size > can.max_size then (4, 'max_size')
            when specs.wall_mm > can.max_wall_mm then (5, 'max_wall_mm')
            when specs.weight_kg > can.max_weight_kg then (6, 'max_weight_kg')
            when specs.length_mm > can.max_length_mm then (7, 'max_length_mm')
            when not list_has_all(can.weld_processes, specs.weld_processes) then (8, 'weld_process')
            when not list_has_all(can.weld_positions, specs.weld_positions)
                then (9, 'weld_position')
            when specs.needs_painting and not shops.paints then (10, 'painting')
            else (11, null)
        end as verdict
    from specs
    inner join shops using (family)
    left join known_capabilities as can
        on
            shops.partner_id = can.partner_id
            and coalesce(can.family, shops.family) = shops.family
)

-- Of a shop's rows, the one that comes nearest to taking the item speaks for the shop.
select
    spec_id,
    partner_id,
    struct_extract(max(verdict), 2) as ruled_out_by
from verdicts
group by spec_id, partner_id;
