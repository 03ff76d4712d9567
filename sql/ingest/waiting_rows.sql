-- The rows of the files with these precedences, and the pins, whose item is not known.
--
-- reads: input_materials, input_pins, input_progress, input_quality, input_snapshots, input_welds

with accumulated as (
    select * from input_welds
    union all by name
    select * from input_progress
    union all by name
    select * from input_quality
    union all by name
    select * from input_materials
)

select
    file,
    row,
    item_id as value
from accumulated
where waiting and known_until = '9999-12-31' and list_contains($precedences::bigint[], precedence)
union
select
    file,
    row,
    item_id as value
from input_pins
where
    waiting
    and snapshot = (
        select max(input_snapshots.snapshot) from input_snapshots
        where input_snapshots.kind = 'pins'
    );
