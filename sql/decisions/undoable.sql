-- Change $change_id or, if that is null, the latest change by $who; unless it is undone already.
--
-- reads: decisions

select
    change_id,
    action
from decisions
where
    undone_by is null
    and action != 'undo'
    and coalesce(change_id = $change_id, who = $who)
order by change_id desc
limit 1;
