-- How right the forecasts of study $study_id were, over all its nights. One row a family.
--
-- reads: study.forecast_accuracy

select
    family,
    sum(forecasts_judged)::bigint as forecasts_judged,
    weighted_avg(error_days, forecasts_judged) as error_days,
    weighted_avg(due_error_days, forecasts_judged) as due_error_days,
    weighted_avg(slip_error_days, forecasts_judged) as slip_error_days,
    weighted_avg(safe_share, safe_dates_judged) as safe_share
from study.forecast_accuracy
where study_id = $study_id
group by family
order by family = 'paint', family;
