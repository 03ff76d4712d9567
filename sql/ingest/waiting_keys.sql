-- The items that stored rows refer to and that were not known when those were read.
--
-- reads: input_materials, input_progress, input_quality, input_welds

select
    project_id,
    item_id
from input_welds
where waiting
union
select
    project_id,
    item_id
from input_progress
where waiting
union
select
    project_id,
    item_id
from input_quality
where waiting
union
select
    project_id,
    item_id
from input_materials
where waiting;
