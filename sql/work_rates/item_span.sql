-- The first and the last day that the known items speak of.
--
-- reads: known_items

select
    min(least(
        start_date, release_date, due_date - coalesce(cycle_days, 0)::integer, paint_due_date
    )) as first_day,
    max(greatest(
        greatest(due_date, coalesce(start_date, release_date) + coalesce(cycle_days, 0)::integer)
        + if($painting, coalesce(paint_cycle_days, 0), 0),
        if($painting, paint_due_date, null)
    )) as last_day
from known_items;
