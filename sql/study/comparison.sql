-- Study $study_id at a glance: each plan's figures, averaged over the nights on which every plan of
-- that family has a scorecard.
--
-- reads: study.scorecards

with cards as (
    select
        *,
        count(*) over (partition by family, run_date) as plans
    from study.scorecards
    where study_id = $study_id
),

comparable as (
    select * from cards
    qualify plans = max(plans) over (partition by family)
)

select
    family,
    plan,
    count(*) as nights,
    avg(load_spread) as load_spread,
    avg(urgency_spread) as urgency_spread,
    avg(peak_load) as peak_load,
    avg(overload_share) as overload_share,
    avg(level) as level,
    avg(paper) as paper,
    avg(due) as due,
    avg(late_items) as late_items,
    avg(days_late) as days_late
from comparable
group by family, plan
order by family = 'paint', family, plan;
