-- What the making's progress means for the painting.
--
-- reads: allocations, item_progress, jobs, yard_days
-- writes: item_progress, item_work

-- What is cancelled, or has gone back to its maker, is painted no longer.
delete from item_progress
using item_progress as making
where
    item_progress.is_painting
    and not making.is_painting
    and item_progress.project_id = making.project_id
    and item_progress.item_id = making.item_id
    and (
        making.stage in ('cancelled', 'on_hold')
        or item_progress.done_share is not null
        and coalesce(making.shipped_on > item_progress.stage_on, true)
    );

-- An item that is cancelled or held is so for its painter too.
insert into item_progress by name
select
    making.project_id,
    making.item_id,
    making.stage,
    making.stage_on,
    making.is_cancelled,
    true as is_painting
from item_progress as making
where making.stage in ('cancelled', 'on_hold') and not making.is_painting;

update item_work set
    start_date = greatest(making.shipped_on, (select min(yard_days.day) from yard_days))
from item_progress as making
where
    item_work.is_painting
    and item_work.project_id = making.project_id
    and item_work.item_id = making.item_id
    and not making.is_painting
    and making.shipped_on is not null;

-- What left its maker a whole cycle before its painting was first heard of needs no painter now.
delete from item_work
using item_progress as making
where
    item_work.is_painting
    and item_work.partner_id is null
    and item_work.project_id = making.project_id
    and item_work.item_id = making.item_id
    and not making.is_painting
    and making.shipped_on + item_work.cycle_days <= $night
    and (item_work.project_id, item_work.item_id) not in (
        select (known.project_id, known.item_id) from item_progress as known
        where known.is_painting
        union all
        select (jobs.project_id, jobs.item_id) from jobs
        where jobs.is_painting
        union all
        select (allocations.project_id, allocations.item_id) from allocations
        where allocations.is_painting
    );
