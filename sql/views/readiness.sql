-- The share of packages that are complete on their need date, by the week of that date.
--
-- reads: packages

with dated as (
    select
        run_date,
        project_id,
        date_trunc('week', need_date)::date as week,
        days_late = 0 as is_ready,
        items_in_hand < items + coming_items as is_open
    from packages
)

select
    run_date,
    project_id,
    week,
    count(*) as packages,
    count(*) filter (where is_ready) as ready_packages,
    count(*) filter (where is_open) as open_packages,
    avg(is_ready::integer) as ready_share
from dated
group by run_date, project_id, week
