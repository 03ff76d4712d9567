-- Items that are late or may well be, as of the latest night, each under its gravest risk.
--
-- reads: forecasts, free_slots, latest_run, open_work, placements, unallocated, work_rates

with specified as (
    select
        work_rates.family,
        work_rates.project_id,
        work_rates.item_id,
        work_rates.work,
        work_rates.urgency,
        work_rates.requested_due_date as due_date
    from work_rates
    inner join latest_run using (run_date)
),

in_hand as (
    select
        family,
        project_id,
        item_id,
        partner_id,
        urgency,
        remaining_work,
        due_date,
        booked_from,
        case
            when due_date < run_date then 'overdue'
            when
                remaining_work * (due_date - start_date)
                > 2 * work * greatest(due_date - booked_from, 1)
                then 'behind'
        end as risk
    from open_work
    union all
    select
        allocations.family,
        allocations.project_id,
        allocations.item_id,
        allocations.partner_id,
        allocations.urgency,
        allocations.work as remaining_work,
        coalesce(specified.due_date, allocations.due_date) as due_date,
        allocations.start_date as booked_from,
        case when specified.due_date < allocations.due_date then 'came_late' end as risk
    from placements as allocations
    inner join latest_run using (run_date)
    left join specified using (family, project_id, item_id)
),

-- One full day can be made up on the next, so a shop is judged over all of an item's days.
crowded as (
    select
        in_hand.family,
        in_hand.project_id,
        in_hand.item_id
    from in_hand
    inner join free_slots as slots using (family, partner_id)
    where slots.day >= in_hand.booked_from and slots.day < in_hand.due_date
    group by in_hand.family, in_hand.project_id, in_hand.item_id
    having sum(slots.overload_work) > sum(slots.free_work + slots.free_virtual_work) + 1e-9
),

risks as (
    select
        in_hand.family,
        in_hand.project_id,
        in_hand.item_id,
        in_hand.partner_id,
        in_hand.urgency,
        in_hand.remaining_work,
        in_hand.due_date,
        case
            when in_hand.risk is not null then in_hand.risk
            when crowded.item_id is not null then 'shop_overloaded'
            else 'expected_late'
        end as risk
    from in_hand
    left join crowded using (family, project_id, item_id)
    left join forecasts using (family, project_id, item_id)
    where in_hand.risk is not null or crowded.item_id is not null or forecasts.days_late > 0
    union all
    select
        unallocated.family,
        unallocated.project_id,
        unallocated.item_id,
        null as partner_id,
        specified.urgency,
        specified.work as remaining_work,
        specified.due_date,
        'unallocated' as risk
    from unallocated
    inner join latest_run using (run_date)
    left join specified using (family, project_id, item_id)
)

select
    latest_run.run_date,
    risks.family,
    risks.project_id,
    risks.item_id,
    risks.partner_id,
    risks.urgency,
    risks.remaining_work,
    risks.due_date,
    risks.due_date - latest_run.run_date as days_left,
    risks.risk
from risks
cross join latest_run
