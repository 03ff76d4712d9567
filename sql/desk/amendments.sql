-- The first $most changes to issued orders that their shops have yet to be told.
--
-- reads: jobs, order_changes

select
    order_changes.family,
    order_changes.partner_id,
    order_changes.project_id,
    order_changes.item_id,
    order_changes.changes,
    if(jobs.state = 'cancelled', null, jobs.partner_id) as now_at
from order_changes
left join jobs using (family, project_id, item_id)
where order_changes.issued_at is null and order_changes.change != 'new'
order by
    order_changes.change desc, order_changes.partner_id asc, order_changes.project_id asc,
    order_changes.item_id asc
limit $most;
