-- Judge the past forecasts by the shipments that are known on $night. There is one row a family,
-- or with $by_night one for each night on which they were made.
--
-- reads: jobs, past_forecasts
-- writes: forecast_accuracy

delete from forecast_accuracy
where run_date >= $night or $by_night;

insert into forecast_accuracy by name
with outcomes as (
    select
        past.* exclude (run_date),
        past.run_date as made_on,
        jobs.shipped_on,
        if($by_night, past.run_date, $night) as run_date
    from past_forecasts as past
    inner join jobs using (family, project_id, item_id)
    -- A job that is still open counts against its safe date once that is a week past.
    where coalesce(jobs.shipped_on >= past.run_date, jobs.is_open and past.safe_date < $night - 7)
)

select
    run_date,
    family,
    count(shipped_on) as forecasts_judged,
    avg(abs(expected_date - shipped_on)) as error_days,
    avg(abs(greatest(due_date, made_on) - shipped_on)) as due_error_days,
    avg(abs(slip_date - shipped_on)) as slip_error_days,
    median(expected_date - shipped_on) as bias_days,
    count(*) as safe_dates_judged,
    count(*) filter (where shipped_on <= safe_date) / count(*) as safe_share
from outcomes
group by run_date, family
having count(shipped_on) > 0
order by run_date, family;
