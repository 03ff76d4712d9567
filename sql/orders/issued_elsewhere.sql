-- In a yard that sends its orders from another system, all that an earlier night left pending has
-- been sent by now.
--
-- reads: order_changes
-- writes: allocations, sending

create or replace temp table sending as
select * from order_changes
where issued_at is null and run_date < $night;

update allocations set issued_at = $night::timestamp
from sending
where
    allocations.issued_at is null
    and allocations.is_painting = (sending.family = $paint_family)
    and allocations.partner_id = sending.partner_id
    and allocations.project_id = sending.project_id
    and allocations.item_id = sending.item_id;
