-- Let the reports after version $before count from $night on, though they may be of a later day.
-- They are marked as read after it, since no worklist of that night can have shown them.
--
-- reads: input_progress
-- writes: input_progress, presumed_work

update input_progress set known_from = least(known_from, $night), read_on = $night + 1
where version > $before;

update input_progress set known_until = $night
from input_progress as newer
where
    newer.version > $before
    and input_progress.version < newer.version
    and input_progress.project_id = newer.project_id
    and input_progress.item_id = newer.item_id
    and input_progress.record = newer.record
    and input_progress.known_until > $night;

-- What a shop was presumed to have done gives way to what it has said.
delete from presumed_work
using input_progress
where
    input_progress.version > $before
    and input_progress.promised_date is null
    and input_progress.remark is null
    and presumed_work.project_id = input_progress.project_id
    and presumed_work.item_id = input_progress.item_id;

select
    file,
    row,
    case
        when promised_date is not null then 'promise'
        when stage is null and remark is not null then 'remark'
        when stage is null then 'taken_back'
        when quantity is not null then 'part'
        else stage
    end as what
from input_progress
where version > $before;
