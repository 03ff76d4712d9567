-- known_items: each item released by the night, at its latest revision known then. It comes from a
-- list, from a drawing, or from a drawing together with the list's rows for it and its pipeline.
-- described_items also has those that are listed for a later release.
--
-- reads: input_grades, input_items, input_pipes, input_spools, input_welds, known_partners,
--     settled_items, wanted_items
-- writes: described_items, known_items, known_postponed, known_spools

-- A release can be put off until it has happened. After that the item stays, and is postponed.
create or replace temp table known_postponed as
select
    latest.project_id,
    latest.item_id
from input_items as latest
semi join input_items as earlier
    on
        latest.project_id = earlier.project_id
        and latest.item_id = earlier.item_id
        and greatest(earlier.known_from, earlier.release_date)
        < least(earlier.known_until, latest.known_from)
where
    latest.known_from <= $night
    and latest.known_until > $night
    and latest.release_date > latest.known_from;

create or replace temp table known_spools as
with versions as (
    select
        * exclude (part_traits, shape_traits, point_traits),
        min(read_on) over (partition by project_id, pipeline, item_id) as drawn_on
    from input_spools
    where known_from <= $night and item_id is not null
),

drawn as (
    select * from versions
    where known_until > $night
),

listed as (
    select * from input_items
    where
        known_from <= $night
        and known_until > $night
        and item_id in (select unnest([drawn.item_id, drawn.pipeline]) from drawn)
),

mentions as (
    select
        project_id,
        pipeline,
        item_id,
        unnest([item_id, pipeline]) as mentioned_as
    from drawn
),

pipelines as (
    select
        pipeline,
        list(distinct project_id) as drawn_for
    from drawn
    group by pipeline
),

-- Sister ships are built from one drawing. A project that lists a pipeline gets its own drawing,
-- or else the one that names no project, or else any.
projects as (
    select distinct
        mentions.project_id,
        mentions.pipeline,
        mentions.item_id,
        listed.project_id as built_for
    from mentions
    inner join listed on mentions.mentioned_as = listed.item_id
    inner join pipelines on mentions.pipeline = pipelines.pipeline
    where
        listed.project_id != ''
        and mentions.project_id = case
            when list_contains(pipelines.drawn_for, listed.project_id) then listed.project_id
            else list_min(pipelines.drawn_for)
        end
),

built as (
    select
        drawn.*,
        coalesce(projects.built_for, drawn.project_id) as built_for
    from drawn
    left join projects using (project_id, pipeline, item_id)
)

select
    built.built_for as project_id,
    built.item_id,
    built.welds,
    built.welds_estimated,
    built.joint_count,
    built.file,
    built.row,
    own.work,
    own.quantity,
    own.weight_is_total,
    built.pipeline,
    coalesce(built.revision, own.revision, line.revision) as revision,
    coalesce(own.family, line.family) as family,
    -- A row that comes after the drawing cannot take back a release.
    case
        when least(own.first_read, line.first_read) > built.drawn_on then built.drawn_on
        else coalesce(own.release_date, line.release_date, built.drawn_on)
    end as release_date,
    coalesce(own.start_date, line.start_date) as start_date,
    coalesce(own.material_date, line.material_date) as material_date,
    if(own.item_id is null, line.due_date, own.due_date) as due_date,
    if(own.item_id is null, line.cycle_days, own.cycle_days) as cycle_days,
    coalesce(own.urgency, line.urgency) as urgency,
    coalesce(own.material, built.material, line.material) as material,
    coalesce(own.material_group, line.material_group) as material_group,
    coalesce(own.size, built.size) as size,
    coalesce(own.schedule, built.schedule, line.schedule) as schedule,
    case
        when own.schedule is not null then null
        when built.schedule is not null then own.wall_mm
        else coalesce(own.wall_mm, built.wall_mm, line.wall_mm)
    end as wall_mm,
    coalesce(own.weight_kg, built.weight_kg) as weight_kg,
    coalesce(own.length_mm, built.length_mm) as length_mm,
    coalesce(own.weld_process, line.weld_process) as weld_process,
    coalesce(own.weld_position, line.weld_position) as weld_position,
    coalesce(own.needs_painting, line.needs_painting) as needs_painting,
    coalesce(own.surface_m2, built.surface_m2) as surface_m2,
    own.surface_m2 is null as is_surface_drawn,
    coalesce(own.paint_cycle_days, line.paint_cycle_days) as paint_cycle_days,
    coalesce(own.paint_due_date, line.paint_due_date) as paint_due_date,
    coalesce(own.painter_id, line.painter_id) as painter_id,
    coalesce(own.historical_painter_id, line.historical_painter_id) as historical_painter_id,
    coalesce(own.package_id, line.package_id) as package_id,
    coalesce(own.lot_id, line.lot_id) as lot_id,
    coalesce(own.partner_id, line.partner_id) as partner_id,
    coalesce(own.historical_partner_id, line.historical_partner_id) as historical_partner_id
from built
left join listed as own on built.item_id = own.item_id and own.project_id in (built.built_for, '')
left join listed as line
    on built.pipeline = line.item_id and line.project_id in (built.built_for, '')
qualify
    row_number() over (
        partition by built.built_for, built.item_id
        order by built.version desc, own.project_id desc, line.project_id desc
    ) = 1;

create or replace temp table described_items as
with drawn_ids as (
    select unnest([item_id, pipeline]) as item_id
    from input_spools
    where known_from <= $night
),

listed as (
    select * replace (coalesce(release_date, first_read) as release_date)
    from input_items
    anti join drawn_ids using (item_id)
    where
        known_from <= $night
        and known_until > $night
        and (not $only_wanted or item_id in (select wanted_items.item_id from wanted_items))
),

described as (
    select * from listed
    union all by name
    select * exclude (welds) from known_spools
),

items as (
    select
        described.*,
        coalesce(own.item_id, line.item_id) is not null as is_postponed,
        coalesce(described.quantity, 1) as pieces
    from described
    anti join settled_items using (project_id, item_id)
    left join known_postponed as own
        on described.project_id = own.project_id and described.item_id = own.item_id
    left join known_postponed as line
        on described.project_id = line.project_id and described.pipeline = line.item_id
),

welded as (
    select distinct
        project_id,
        item_id
    from input_welds
    where known_from <= $night
),

families as (
    select
        if(count(distinct family) = 1, min(family), null) as only_family,
        bool_or(family = 'spool') as has_spool_shops
    from known_partners
    where family != 'paint' or $makes_paint
)

select
    items.project_id,
    items.item_id,
    items.revision,
    coalesce(items.family, families.only_family, case
        when items.size is not null or welded.item_id is not null then 'spool'
        when items.welds_estimated is not null then 'spool'
        when items.weight_kg is null and families.has_spool_shops then 'spool'
        else 'steel'
    end) as family,
    items.release_date,
    items.is_postponed,
    items.release_date > $night and not items.is_postponed as is_coming,
    items.material_date,
    case
        when items.is_postponed and items.start_date < items.release_date then items.release_date
        -- A revision may bring the due date before a start that it says nothing of.
        when items.start_date > items.due_date then null
        else items.start_date
    end as start_date,
    items.due_date,
    items.cycle_days,
    items.urgency,
    items.material,
    input_grades.grade_group,
    items.material_group,
    items.size,
    items.schedule,
    input_pipes.outside_diameter_mm,
    coalesce(items.wall_mm, input_pipes.wall_mm) as wall_mm,
    items.joint_count,
    items.pieces as quantity,
    items.weight_kg / if(items.weight_is_total, items.pieces, 1) as weight_kg, -- of one piece
    items.weight_kg * if(items.weight_is_total, 1, items.pieces) as total_weight_kg,
    items.length_mm,
    items.weld_process as weld_processes,
    items.weld_position as weld_positions,
    coalesce(items.needs_painting, $painting and items.painter_id is not null) as needs_painting,
    items.surface_m2,
    items.is_surface_drawn is true as is_surface_drawn,
    items.paint_cycle_days,
    items.paint_due_date,
    items.painter_id,
    items.historical_painter_id,
    items.package_id,
    items.lot_id,
    items.work,
    items.partner_id,
    items.historical_partner_id,
    items.welds_estimated is true and welded.item_id is null as welds_estimated,
    items.file,
    items.row
from items
cross join families
left join welded on items.project_id = welded.project_id and items.item_id = welded.item_id
left join input_grades on items.material = input_grades.material
left join input_pipes
    on items.size = input_pipes.size and coalesce(items.schedule, '') = input_pipes.schedule;

create or replace temp table known_items as
select * from described_items
where not is_coming;
