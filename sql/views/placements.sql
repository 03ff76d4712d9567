-- Every job's current placement: allocations and paint_allocations together.
--
-- reads: allocations, paint_allocations

select
    *,
    false as is_painting
from allocations
union all by name
select
    * exclude (partner_id, painter_id),
    painter_id as partner_id,
    partner_id as maker_id,
    true as is_painting
from paint_allocations
