-- What a notification says of a night: one row an event, with its first few cases.
--
-- reads: unallocated, warnings

with cases as (
    select
        'unallocated' as event,
        item_id || ' has no shop. ' || reason as message
    from unallocated
    where run_date = $night
    union all
    select
        kind as event,
        message
    from warnings
    where run_date = $night
)

select
    event,
    count(*) as cases,
    min(message, $examples) as messages
from cases
group by event
order by event;
