-- Every version of the reports on the items in `mentioned`, for a file with this precedence.
--
-- reads: input_progress, mentioned

select
    project_id,
    item_id,
    record,
    partner_id,
    stage,
    quantity,
    report_date,
    sent_on,
    read_on,
    known_from,
    known_until,
    name_precedence,
    coalesce(event_date, report_date, known_from) as day,
    known_until = '9999-12-31' as is_latest,
    -- A worklist leaves out the stages that an item has been sent back from.
    precedence < $precedence and weld_id is null and record != 'status' and day >= coalesce(
        max(day + 1) filter (where stage in ('rework', 'not_started') and is_latest)
            over (partition by project_id, item_id),
        day
    ) as can_be_erased
from input_progress
semi join mentioned using (project_id, item_id);
