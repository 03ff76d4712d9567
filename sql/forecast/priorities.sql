-- package_priorities: the days by which each package's jobs take their turn later than their due
-- dates say, so that the most packages are complete in time. docs/packages.md gives the reasoning.
--
-- Nothing here depends on which shop holds a job, or on a queue, so lists keep their order.
--
-- reads: coming_jobs, jobs, need_dates, partner_capacities, shop_habits
-- writes: package_priorities

delete from package_priorities;

insert into package_priorities by name
with rules as (
    select
        -- A package yields this many days for each day that all its family's shops together would
        -- need for the rest of it. More completes more packages, and makes large ones wait longer.
        4 as yields_per_day_of_work,
        -- One that is large, or late already, yields no longer than this, lest it starve.
        14 as longest_yield_days
),

usual_leads as (
    select
        family,
        urgency,
        median(days_before) as days_before,
        median(days_after) as days_after,
        -- Hurried work is tested and packed in fewer days, so its welding can wait that long.
        greatest(
            max(median(days_after)) filter (where urgency = 'normal') over (partition by family)
            - median(days_after),
            0
        ) as days_spared
    from shop_habits
    where run_date = $night
    group by family, urgency
),

paces as (
    select
        family,
        steady_sum(coalesce(measured_capacity, capacity)) as pace
    from partner_capacities
    where run_date = $night
    group by family
),

-- Days count from $night. Work that is under way, or over, has nothing to wait for.
released as (
    select
        jobs.family,
        jobs.project_id,
        jobs.package_id,
        jobs.item_id,
        jobs.due_date - $night as due,
        jobs.remaining_work / paces.pace as days_of_work,
        coalesce(usual_leads.days_after, 0) + 1 as days_after,
        usual_leads.days_spared,
        -- The making speaks for an item that is still at its maker.
        jobs.is_open
        and coalesce(jobs.done_share, 0) < $welded
        and jobs.is_painting = jobs.has_left_maker as needs_work,
        greatest(
            case
                when jobs.done_share is null
                    then jobs.start_date - $night + coalesce(usual_leads.days_before, 0)
            end,
            case when jobs.lacks_material then jobs.material_date - $night end,
            jobs.held_until - $night
        ) as can_begin
    from jobs
    left join usual_leads using (family, urgency)
    left join paces using (family)
    where jobs.package_id is not null and jobs.state != 'cancelled'
),

all_jobs as (
    select
        family,
        project_id,
        package_id,
        item_id,
        due,
        if(needs_work, days_of_work, 0) as days_of_work,
        if(needs_work, days_spared, null) as days_spared,
        if(needs_work, can_begin + days_after - due, null) as late_by_waiting,
        if(needs_work, greatest(can_begin, 0) + days_after - due, null) as late_at_best
    from released
    union all by name
    select
        family,
        project_id,
        package_id,
        item_id,
        due_date - $night as due,
        expected_date - due_date as late_by_waiting
    from coming_jobs
    where package_id is not null
),

by_item as (
    select
        *,
        max(due) over (partition by project_id, package_id, item_id) as item_due
    from all_jobs
),

by_package as (
    select
        project_id,
        package_id,
        max(due) as due,
        -- When it could be complete in idle shops: by its waits alone, and as of tonight.
        max(item_due + late_by_waiting) as after_waits,
        max(item_due + late_at_best) as at_best,
        coalesce(min(days_spared), 0) as days_spared,
        steady_sum(coalesce(days_of_work, 0)) as days_of_work
    from by_item
    group by project_id, package_id
    having count(late_at_best) > 0
),

aimed as (
    select
        by_package.*,
        need_dates.need_date,
        greatest(by_package.due, need_dates.need_date - $night, by_package.after_waits) as of_use
    from by_package
    left join need_dates using (project_id, package_id)
)

-- In tenths of a day, so that packages do not change places over less.
select
    aimed.project_id,
    aimed.package_id,
    aimed.need_date,
    round(
        aimed.of_use - aimed.due + aimed.days_spared + least(
            greatest(aimed.at_best - aimed.of_use, 0)
            + rules.yields_per_day_of_work * aimed.days_of_work,
            rules.longest_yield_days
        ),
        1
    ) as put_off_days
from aimed
cross join rules
order by aimed.project_id, aimed.package_id;
