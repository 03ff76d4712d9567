-- Keep one forecast a week of each job, until 28 days after it has shipped.
--
-- reads: forecasts, jobs, past_forecasts
-- writes: past_forecasts

delete from past_forecasts
where
    run_date >= $night
    or (family, project_id, item_id) not in (
        select (jobs.family, jobs.project_id, jobs.item_id)
        from jobs
        where jobs.is_open or jobs.shipped_on > $night - 28
    );

insert into past_forecasts by name
select
    run_date,
    family,
    project_id,
    item_id,
    due_date,
    expected_date,
    safe_date,
    slip_date
from forecasts
where (family, project_id, item_id) not in (
    select (past.family, past.project_id, past.item_id)
    from past_forecasts as past
    where past.run_date > $night - 7
);
