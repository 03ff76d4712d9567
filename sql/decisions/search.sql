-- The items whose id, project, package or lot holds every word of $words. Exact ids come first,
-- then open work, then the latest.
--
-- reads: items

with described as (
    select
        *,
        lower(concat_ws(' ', item_id, project_id, package_id, lot_id)) as description
    from items
)

select * exclude (description)
from described
where len([word for word in $words::varchar[] if not contains(description, word)]) = 0
order by
    list_contains($words::varchar[], lower(item_id)) desc,
    is_open desc,
    release_date desc,
    project_id asc,
    item_id asc
limit $most;
