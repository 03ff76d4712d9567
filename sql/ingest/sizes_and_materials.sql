-- Every size and every material that is stored.
--
-- reads: input_items, input_spools, input_welds

with mentioned as (
    select
        size,
        material
    from input_items
    union
    select
        size,
        material
    from input_spools
    union
    select
        size,
        null as material
    from input_welds
    union
    select
        unnest(list_transform(welds, lambda weld: weld.size)) as size,
        null as material
    from input_spools
)

select
    list(distinct size) filter (where size is not null) as sizes,
    list(distinct material) filter (where material is not null) as materials
from mentioned;
