-- The shops are told of the pending order_changes that `sending` names.
--
-- reads: jobs, sending
-- writes: order_changes, sent_orders

update order_changes set issued_at = $now, change_id = $change
from sending
where
    order_changes.issued_at is null
    and order_changes.family = sending.family
    and order_changes.partner_id = sending.partner_id
    and order_changes.project_id = sending.project_id
    and order_changes.item_id = sending.item_id;

delete from sent_orders
where (family, partner_id, project_id, item_id) in (
    select (sending.family, sending.partner_id, sending.project_id, sending.item_id) from sending
);

insert into sent_orders by name
select
    sending.family,
    sending.partner_id,
    sending.project_id,
    sending.item_id,
    if(sending.change = 'cancelled', null, order_terms(jobs)) as terms,
    false as is_assumed
from sending
left join jobs using (family, project_id, item_id);
