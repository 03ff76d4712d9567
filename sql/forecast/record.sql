-- Keep one forecast a week of each job, and judge those of the jobs that have shipped in 28 days.
--
-- reads: forecasts, jobs, past_forecasts
-- writes: forecast_accuracy, past_forecasts

delete from past_forecasts
where
    run_date >= $night
    or (family, project_id, item_id) not in (
        select (jobs.family, jobs.project_id, jobs.item_id)
        from jobs
        where jobs.is_open or jobs.shipped_on > $night - 28
    );

delete from forecast_accuracy
where run_date >= $night;

insert into forecast_accuracy by name
with outcomes as (
    select
        past.* exclude (run_date),
        past.run_date as made_on,
        jobs.shipped_on
    from past_forecasts as past
    inner join jobs using (family, project_id, item_id)
    -- A job that is still open counts against its safe date once that is a week past.
    where coalesce(jobs.shipped_on >= past.run_date, past.safe_date < $night - 7)
)

select
    $night as run_date,
    family,
    count(shipped_on) as forecasts_judged,
    avg(abs(expected_date - shipped_on)) as error_days,
    avg(abs(greatest(due_date, made_on) - shipped_on)) as due_error_days,
    median(expected_date - shipped_on) as bias_days,
    count(*) filter (where shipped_on <= safe_date) / count(*) as safe_share
from outcomes
group by family
having count(shipped_on) > 0;

insert into past_forecasts
select
    run_date,
    family,
    project_id,
    item_id,
    due_date,
    expected_date,
    safe_date
from forecasts
where (family, project_id, item_id) not in (
    select (past.family, past.project_id, past.item_id)
    from past_forecasts as past
    where past.run_date > $night - 7
);
