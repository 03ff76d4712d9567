-- open_work: what remains of each item in a shop's hands, and the days it is booked on.

create or replace temp table shop_reports as
select
    credited_partner_id as partner_id,
    max(last_report_date) as last_report_date
from item_states
-- The yard cancels work; that is no sign of life from the shop.
where last_report_date is not null and not is_cancelled
group by credited_partner_id;

delete from open_work;

insert into open_work by name
with counted as (
    select
        item_states.*,
        from_day.day as booked_from,
        from_day.worked_before as worked_before_booked,
        due_day.worked_before - start_day.worked_before as planned_days,
        greatest(due_day.worked_before - from_day.worked_before, 0) as days_left,
        shop_reports.partner_id is not null as shop_reports
    from item_states
    inner join known_partners using (family, partner_id)
    inner join shop_days as start_day
        on item_states.partner_id = start_day.partner_id and item_states.start_date = start_day.day
    inner join shop_days as due_day
        on item_states.partner_id = due_day.partner_id and item_states.due_date = due_day.day
    inner join shop_days as from_day
        on
            item_states.partner_id = from_day.partner_id
            and greatest(item_states.start_date, $night) = from_day.day
    left join shop_reports on item_states.credited_partner_id = shop_reports.partner_id
    where item_states.state = 'open' and item_states.work is not null
),

remaining as (
    select
        *,
        work * case
            when done_share is not null then 1 - done_share
            when days_left > 0 then days_left / planned_days
            when planned_days = 0 then 1
            -- Overdue and unreported: it goes on at its planned rate for the minimum cycle.
            when shop_reports then least($minimum_cycle_days / planned_days, 1)
            else 0
        end as remaining_work
    from counted
    -- A shop that has never reported is taken to finish on time.
    where shop_reports or due_date > $night
)

select
    $night as run_date,
    remaining.family,
    remaining.project_id,
    remaining.item_id,
    remaining.partner_id,
    remaining.urgency,
    remaining.work,
    remaining.start_date,
    remaining.due_date,
    remaining.last_report_date,
    remaining.done_share,
    remaining.remaining_work,
    remaining.booked_from,
    if(remaining.days_left > 0, remaining.due_date, catch_up.day + 1) as booked_until
from remaining
left join shop_days as catch_up
    on
        remaining.partner_id = catch_up.partner_id
        and catch_up.is_worked
        and catch_up.worked_before = remaining.worked_before_booked + $minimum_cycle_days - 1;
