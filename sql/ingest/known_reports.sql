-- What had been said of the items by a night: known_welds, known_progress and known_quality.

-- A weld list replaces the welds of the drawing.
create or replace temp table known_welds as
with listed as (
    select * from input_welds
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
semi join known_items
    on welds.project_id = known_items.project_id and welds.item_id = known_items.item_id;

create or replace temp table known_progress as
select
    project_id,
    item_id,
    partner_id,
    report_date,
    event_date,
    stage,
    percent_done,
    remark,
    file,
    row
from input_progress
where
    known_from <= $night
    and known_until > $night
    and ($painting or stage is distinct from 'painted');

create or replace temp table known_quality as
select
    inspection_date,
    passed,
    project_id,
    item_id,
    partner_id
from input_quality
where known_from <= $night and known_until > $night;
