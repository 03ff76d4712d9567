-- The items that are expected late or have no shop, each by the job that holds it up.
--
-- reads: item_outlook, jobs, latest_run, unallocated

with unplaced as (
    select
        project_id,
        item_id,
        min(family) as family
    from unallocated
    semi join latest_run using (run_date)
    group by project_id, item_id
)

select
    item_outlook.run_date,
    jobs.family,
    jobs.project_id,
    jobs.item_id,
    jobs.partner_id,
    jobs.urgency,
    jobs.remaining_work,
    jobs.due_date,
    jobs.due_date - item_outlook.run_date as days_left,
    case
        when unplaced.family is not null then 'unallocated'
        when jobs.due_date <= jobs.placed_on then 'came_late'
        when jobs.due_date < item_outlook.run_date then 'overdue'
        when item_outlook.cause_code in ('queue', 'large') then 'shop_overloaded'
        when jobs.state = 'started' then 'behind'
        else 'expected_late'
    end as risk,
    item_outlook.expected_date,
    item_outlook.days_late
from item_outlook
left join unplaced using (project_id, item_id)
inner join jobs
    on
        jobs.family = coalesce(unplaced.family, item_outlook.family)
        and item_outlook.project_id = jobs.project_id
        and item_outlook.item_id = jobs.item_id
where item_outlook.days_late > 0 or unplaced.family is not null
