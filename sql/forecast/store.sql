-- Store `foreseen`, the outlook's row for each open job.
--
-- reads: foreseen
-- writes: forecasts, jobs

delete from forecasts;

insert into forecasts by name
select
    * exclude (sequence, start_date, safe_start_date),
    $night as run_date
from foreseen;

update jobs set
    sequence = foreseen.sequence,
    start_date = foreseen.start_date,
    safe_start_date = if(jobs.is_painting, foreseen.safe_start_date, null)
from foreseen
where
    jobs.family = foreseen.family
    and jobs.project_id = foreseen.project_id
    and jobs.item_id = foreseen.item_id;
