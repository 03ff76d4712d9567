-- What remains of each job in a shop's hands, where that is not simply what its last report left.
--
-- reads: item_states, presumed_work, shop_days
-- writes: jobs

update jobs set remaining_work = presumed_work.remaining_work
from presumed_work
where
    jobs.family = presumed_work.family
    and jobs.project_id = presumed_work.project_id
    and jobs.item_id = presumed_work.item_id
    and jobs.is_open;

-- A shop that has never reported is taken to work to plan.
update jobs set remaining_work = estimated.remaining_work
from (
    select
        item_states.family,
        item_states.project_id,
        item_states.item_id,
        due_day.worked_before - start_day.worked_before as planned_days,
        due_day.worked_before - from_day.worked_before as days_left,
        item_states.work * if(planned_days > 0 and days_left > 0, days_left / planned_days, 1)
            as remaining_work
    from item_states
    -- As inner joins, DuckDB may first pair each of a shop's days with every other.
    left join shop_days as start_day
        on
            item_states.partner_id = start_day.partner_id
            and greatest(item_states.start_date, item_states.handed_on) = start_day.day
    left join shop_days as due_day
        on item_states.partner_id = due_day.partner_id and item_states.due_date = due_day.day
    left join shop_days as from_day
        on item_states.partner_id = from_day.partner_id and item_states.open_from = from_day.day
    where
        item_states.state = 'open'
        and item_states.is_open
        and not item_states.shop_reports
        and not item_states.is_unsent
) as estimated
where
    jobs.family = estimated.family
    and jobs.project_id = estimated.project_id
    and jobs.item_id = estimated.item_id;
