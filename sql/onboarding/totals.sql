-- By family, the items that one file lists or draws, with their pieces and their work.
--
-- reads: input_spools, listed_items, making_work

with meant as (
    select
        project_id,
        item_id
    from listed_items
    union
    select
        project_id,
        item_id
    from input_spools
    where file = $file
)

select
    family,
    work_unit,
    count(*) as items,
    sum(quantity)::bigint as pieces,
    sum(work) as work,
    count(*) - count(work) as unmeasured
from making_work
semi join meant
    on making_work.item_id = meant.item_id and meant.project_id in ('', making_work.project_id)
group by family, work_unit
order by family;
