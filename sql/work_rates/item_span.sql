-- item_span: the first and the last day that the night's items speak of.
--
-- reads: night_items
-- writes: item_span

create or replace table item_span as
select
    min(least(
        start_date, release_date, due_date - coalesce(cycle_days, 0)::integer, paint_due_date
    )) as first_day,
    max(greatest(
        greatest(
            due_date,
            material_date,
            coalesce(start_date, release_date) + coalesce(cycle_days, 0)::integer
        )
        + if($painting, coalesce(paint_cycle_days, 0), 0),
        if($painting, paint_due_date, null)
    )) as last_day
from night_items
where not is_coming;
