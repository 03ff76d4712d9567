-- What rows about items are checked against, and the night on which each item was first read.
--
-- reads: input_items, input_spools, known_items

with listed as (
    select
        project_id,
        item_id,
        min(read_on) as first_read
    from input_items
    semi join known_items using (project_id, item_id)
    group by project_id, item_id
),

drawn as (
    select
        item_id,
        min(read_on) as first_read
    from input_spools
    group by item_id
)

select
    known_items.project_id,
    known_items.item_id,
    known_items.release_date as released_on,
    known_items.joint_count,
    least(listed.first_read, drawn.first_read) as first_read
from known_items
left join listed using (project_id, item_id)
left join drawn using (item_id);
