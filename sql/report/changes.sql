-- The $most latest changes that people made from the night $first to $last, one row a change.
--
-- reads: decisions

select
    change_id,
    min(who) as who,
    min("when") as made_at,
    max(action) as action,
    count(distinct [project_id, item_id]) filter (where item_id is not null) as items,
    coalesce(min(item_id, 3), []) as item_ids,
    list_sort(list_distinct(list("from"))) as from_shops,
    list_sort(list_distinct(list("to"))) as to_shops,
    -- An amendment's reason only repeats its row of order_changes.
    list_sort(list_distinct(list(if(action = 'amend', null, nullif(reason, ''))))) as reasons,
    list_distinct(list(wording)) as wordings,
    min(undone_by) as undone_by
from decisions
where run_date between $first and $last
group by change_id
order by change_id desc
limit $most;
