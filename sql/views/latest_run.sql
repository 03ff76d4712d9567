-- The run whose plan is the latest. The other views take their night from it.
--
-- reads: runs

select
    run_id,
    run_date,
    finished_at
from runs
where status = 'succeeded'
order by run_date desc, started_at desc
limit 1
