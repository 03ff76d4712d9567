-- The listed items that an id in `mentioned` may stand for, however it is spelt.
-- Comparing ids properly is slow, and there are years of them. But no spelling changes the digits 1
-- to 9, unless it is beyond ASCII, where there are other ways to write them.
--
-- reads: input_items, mentioned

with listed as (
    select
        project_id,
        item_id
    from input_items
    semi join mentioned using (item_id)
),

unlisted as (
    select regexp_replace(mentioned.plain_id, '[^1-9]+', '', 'g') as digits
    from mentioned
    anti join listed using (project_id, item_id)
)

select * from listed
union
select
    input_items.project_id,
    input_items.item_id
from input_items
semi join unlisted on regexp_replace(input_items.item_id, '[^1-9]+', '', 'g') = unlisted.digits
union
select
    project_id,
    item_id
from input_items
where strlen(item_id) != length(item_id) and exists (from unlisted);
