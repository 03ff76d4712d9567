-- Whether run $run_id repeats the latest run, with the same inputs and settings, after a person has
-- changed its plan. Solving again around their changes would only shuffle what they have reviewed.
-- A policy changed since (a decision with no item) is a new input.
--
-- reads: decisions, runs

with previous as (
    select * from runs
    where status = 'succeeded'
    order by started_at desc
    limit 1
)

select
    coalesce(
        bool_or(decisions.run_date = runs.run_date)
        and not bool_or(decisions.item_id is null and decisions."when" > previous.started_at),
        false
    ) as is_amended_repeat
from runs
inner join previous using (run_date, settings, versions)
cross join decisions
where runs.run_id = $run_id and previous.input_fingerprint = $fingerprint;
