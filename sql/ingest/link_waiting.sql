-- Give waiting rows the key of their item, now that it is among arrived_items.
--
-- reads: arrived_items
-- writes: input_materials, input_progress, input_quality, input_welds

update input_welds as kept
set project_id = arrived.found_project, item_id = arrived.found_item, waiting = false
from arrived_items as arrived
where kept.waiting and kept.project_id = arrived.project_id and kept.item_id = arrived.item_id;

update input_progress as kept
set project_id = arrived.found_project, item_id = arrived.found_item, waiting = false
from arrived_items as arrived
where kept.waiting and kept.project_id = arrived.project_id and kept.item_id = arrived.item_id;

update input_quality as kept
set project_id = arrived.found_project, item_id = arrived.found_item, waiting = false
from arrived_items as arrived
where kept.waiting and kept.project_id = arrived.project_id and kept.item_id = arrived.item_id;

update input_materials as kept
set project_id = arrived.found_project, item_id = arrived.found_item, waiting = false
from arrived_items as arrived
where kept.waiting and kept.project_id = arrived.project_id and kept.item_id = arrived.item_id;
