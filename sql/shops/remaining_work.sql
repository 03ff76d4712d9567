-- What remains of each unreported job in a shop's hands.

create or replace temp table shop_reports as
select
    credited_partner_id as partner_id,
    max(last_report_date) as last_report_date
from item_states
-- The yard cancels work; that is no sign of life from the shop.
where last_report_date is not null and not is_cancelled
group by credited_partner_id;

update jobs set remaining_work = estimated.remaining_work
from (
    select
        item_states.family,
        item_states.project_id,
        item_states.item_id,
        due_day.worked_before - start_day.worked_before as planned_days,
        due_day.worked_before - from_day.worked_before as days_left,
        item_states.work * case
            when planned_days <= 0 then 1
            when days_left > 0 then days_left / planned_days
            -- Overdue and unreported: it goes on at its planned rate for the minimum cycle.
            when item_states.shop_reports then least($minimum_cycle_days / planned_days, 1)
            else 1
        end as remaining_work
    from item_states
    inner join shop_days as start_day
        on
            item_states.partner_id = start_day.partner_id
            and greatest(item_states.start_date, item_states.handed_on) = start_day.day
    inner join shop_days as due_day
        on item_states.partner_id = due_day.partner_id and item_states.due_date = due_day.day
    inner join shop_days as from_day
        on item_states.partner_id = from_day.partner_id and item_states.open_from = from_day.day
    where
        item_states.state = 'open'
        and item_states.is_open
        and item_states.done_share is null
        and not item_states.is_unsent
) as estimated
where
    jobs.family = estimated.family
    and jobs.project_id = estimated.project_id
    and jobs.item_id = estimated.item_id;
