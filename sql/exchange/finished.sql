-- What $shop has finished in the last week, the latest first.
--
-- reads: jobs, shop_lists

select
    project_id,
    item_id,
    jobs.is_painting,
    jobs.quantity,
    jobs.stage,
    jobs.pieces_shipped,
    jobs.shipped_on
from jobs
semi join shop_lists using (family, partner_id, project_id, item_id)
where partner_id = $shop and jobs.shipped_on > $night - 7
order by jobs.shipped_on desc, project_id asc, item_id asc;
