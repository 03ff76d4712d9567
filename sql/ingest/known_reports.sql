-- What had been said of the items by a night: known_welds, known_progress, known_joints and
-- known_quality.
--
-- reads: allocations, described_items, input_pipes, input_progress, input_quality, input_welds,
--     jobs, known_items, known_spools, settled_items
-- writes: active_items, known_joints, known_progress, known_quality, known_welds

-- active_items: all that a night and the changes after it work on.
create or replace table active_items as
with ever as (
    select
        project_id,
        item_id
    from known_items
    union
    select
        project_id,
        item_id
    from jobs
    union
    select
        project_id,
        item_id
    from allocations
)

select * from ever
anti join settled_items using (project_id, item_id);

-- A weld list replaces the welds of the drawing.
create or replace temp table known_welds as
with listed as (
    select * from input_welds
    semi join described_items using (project_id, item_id)
    where known_from <= $night and known_until > $night
),

drawn as (
    select
        project_id,
        item_id,
        'shop' as location,
        unnest(welds) as weld
    from known_spools
    anti join listed using (project_id, item_id)
),

welds as (
    select * from listed
    union all by name
    select
        * exclude (weld),
        weld.*
    from drawn
)

select
    welds.project_id,
    welds.item_id,
    welds.size,
    input_pipes.outside_diameter_mm,
    coalesce(welds.wall_mm, input_pipes.wall_mm) as wall_mm,
    welds.count,
    welds.location = 'shop' as is_shop,
    welds.weld_process as weld_processes,
    welds.weld_position as weld_positions
from welds
inner join input_pipes
    on welds.size = input_pipes.size and coalesce(welds.schedule, '') = input_pipes.schedule
semi join described_items
    on welds.project_id = described_items.project_id and welds.item_id = described_items.item_id;

-- is_stated: a report of where the item stood on a day, which counts whatever came before it. The
-- others only say that a stage was reached. Progress by the joint is in known_joints.
create or replace temp table known_progress as
select
    said.project_id,
    said.item_id,
    said.partner_id,
    coalesce(said.report_date, case
        -- What came as shipped left on an unknown day, and is not held to be late.
        when said.stage = 'shipped' and said.read_on = said.first_read
            then least(said.known_from, known_items.due_date)
        else said.known_from
    end) as report_date,
    said.event_date,
    if(said.stage = 'received', 'shipped', said.stage) as stage,
    (said.stage = 'received') is true as is_receipt,
    said.percent_done,
    said.remark,
    said.promised_date,
    said.quantity as pieces,
    said.record = 'received' as is_running_total,
    said.version,
    regexp_matches(said.record, '^\d') as is_stated,
    starts_with(said.record, 'paint') or coalesce(said.stage, '') = 'painted' as is_of_painter,
    coalesce(said.event_date, said.report_date, said.known_from) as counts_from,
    said.read_on,
    said.file,
    said.row
from input_progress as said
semi join active_items using (project_id, item_id)
left join known_items using (project_id, item_id)
where
    said.known_from <= $night
    and said.known_until > $night
    and said.weld_id is null
    and coalesce(said.stage, said.remark, said.percent_done::text, said.promised_date::text)
    is not null
    and ($painting or not is_of_painter);

-- A joint that is listed, and on which nothing has been done, has a row without a stage.
create or replace temp table known_joints as
select
    project_id,
    item_id,
    weld_id,
    partner_id,
    coalesce(report_date, known_from) as report_date,
    coalesce(event_date, report_date, known_from) as happened_on,
    stage,
    percent_done,
    read_on
from input_progress
semi join active_items using (project_id, item_id)
where known_from <= $night and known_until > $night and weld_id is not null;

create or replace temp table known_quality as
select
    inspection_date,
    passed,
    project_id,
    item_id,
    partner_id
from input_quality
anti join settled_items using (project_id, item_id)
where known_from <= $night and known_until > $night;
