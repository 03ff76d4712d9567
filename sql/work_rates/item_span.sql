-- The first and the last day that the known items speak of.

select
    min(least(start_date, release_date, due_date - coalesce(cycle_days, 0)::integer)) as first_day,
    max(greatest(due_date, coalesce(start_date, release_date) + coalesce(cycle_days, 0)::integer))
        as last_day
from known_items;
