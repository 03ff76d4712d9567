-- The unfinished items that the files in `earlier_lists` have named, and that no file from
-- $precedence on, nor any with a precedence in $other_lists, has named since.
--
-- reads: earlier_lists, input_items, input_progress, jobs

with versions as (
    select
        project_id,
        item_id,
        precedence,
        regexp_replace(file, ' \[.*\]$', '') as file
    from input_items
),

-- A version keeps the name of the first file that said it, and takes the precedence of the last.
named as (
    select
        versions.project_id,
        versions.item_id,
        earlier_lists.has_same_name
    from versions
    inner join earlier_lists on versions.precedence = earlier_lists.precedence
    union
    select
        versions.project_id,
        versions.item_id,
        earlier_lists.has_same_name
    from versions
    inner join earlier_lists on versions.file = earlier_lists.file
),

finished as (
    select
        project_id,
        item_id
    from input_progress
    where known_until = '9999-12-31' and weld_id is null and record != 'gone'
    group by project_id, item_id
    having
        arg_max(stage, (coalesce(event_date, report_date, known_from), version)) filter (
            where stage in ('shipped', 'painted', 'received', 'cancelled', 'rework', 'not_started')
        ) not in ('rework', 'not_started')
    union
    select
        project_id,
        item_id
    from jobs
    where not is_painting and not is_open
    union
    select
        project_id,
        item_id
    from input_progress
    where known_until = '9999-12-31' and record = 'gone' and stage is not null
)

select
    project_id,
    item_id,
    bool_or(named.has_same_name) as has_same_name,
    bool_or(
        input_items.precedence >= $precedence
        or list_contains($other_lists::bigint[], input_items.precedence)
    ) as is_named_since,
    -- A complete list repeats rows that have not changed, and a list of news does not.
    bool_or(input_items.precedence = $precedence and input_items.read_on < $read_on) as is_repeated
from named
inner join input_items using (project_id, item_id)
anti join finished using (project_id, item_id)
where input_items.known_until = '9999-12-31'
group by project_id, item_id;
