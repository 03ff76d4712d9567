-- Finished items have served to measure the shops, and no decision bears on them. Their rows in
-- `jobs` stand, and the steps from here on need not work them out again.
--
-- reads: job_facts
-- writes: job_facts

delete from job_facts
where (project_id, item_id) not in (
    select (unfinished.project_id, unfinished.item_id)
    from job_facts as unfinished
    where unfinished.shipped_on is null
);
