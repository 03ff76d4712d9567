-- The latest night's proposals, as the moves of a rescue. If $shop is named, only those from it.
--
-- reads: jobs, rescues

select
    family,
    project_id,
    item_id,
    rescues."from",
    rescues."to",
    'late' as because,
    jobs.change_id,
    rescues.days_saved
from rescues
inner join jobs using (family, project_id, item_id)
where rescues."from" = coalesce($shop, rescues."from")
order by family asc, rescues.days_saved desc, project_id asc, item_id asc;
