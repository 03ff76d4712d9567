-- job_dates: the dates that the yard asks of each job, released or coming, once its package's need
-- date and its material are allowed for. coming_plans follows from it.
--
-- reads: coming_work, input_items, input_materials, job_facts, need_dates, planner_materials,
--     routes
-- writes: coming_plans, job_dates

create or replace temp table job_dates as
with all_jobs as (
    select * from job_facts
    union all by name
    select * from coming_work
),

-- The items that have been said to lack material, before it was said to be there.
awaited as (
    select
        project_id,
        item_id
    from input_materials
    where coalesce(material_status, 'missing') = 'missing'
    union
    select
        project_id,
        item_id
    from all_jobs
    where material_date is not null
    union
    select
        project_id,
        item_id
    from planner_materials
),

-- A part that is missing says no more once a later row has it received.
listed_parts as (
    select
        project_id,
        item_id,
        read_on,
        -- The date beside what is missing may be that of the list, and then tells nothing.
        case
            when material_status = 'received' then least(material_date, read_on)
            when material_status is null or material_date > read_on then material_date
        end as comes_on,
        coalesce(material_status = 'received', false) as is_received,
        max(row) filter (where is_received)
            over (partition by project_id, item_id, part) as last_receipt
    from input_materials
    where
        known_from <= $night
        and known_until > $night
        -- A receipt without a date says nothing of an item that never waited.
        and (material_date is not null or (project_id, item_id) in (
            select (awaited.project_id, awaited.item_id) from awaited
        ))
    qualify part is null and material_date > read_on or coalesce(row >= last_receipt, true)
),

item_versions as (
    select
        project_id,
        item_id,
        material_date,
        min(read_on) as said_on
    from input_items
    where material_date is not null
    group by project_id, item_id, material_date
),

-- A material_date that is null here means that nobody knows when the material will come.
said as (
    select
        all_jobs.project_id,
        all_jobs.item_id,
        all_jobs.material_date,
        item_versions.said_on,
        -1 as turn,
        false as stops_started_work
    from all_jobs
    left join item_versions using (project_id, item_id, material_date)
    where all_jobs.material_date is not null
    union all
    select
        project_id,
        item_id,
        if(count(comes_on) = count(*), max(comes_on), null) as material_date,
        max(read_on) as said_on,
        0 as turn,
        true as stops_started_work
    from listed_parts
    group by project_id, item_id
    union all
    select
        project_id,
        item_id,
        material_date,
        run_date as said_on,
        change_id as turn,
        true as stops_started_work
    from planner_materials
    where run_date <= $night
),

materials as (
    select * from said
    qualify
        row_number() over (
            partition by project_id, item_id order by said_on desc nulls last, turn desc
        ) = 1
),

-- The longest way to a painter is allowed for, so that no move changes a due date.
paintings as (
    select
        project_id,
        item_id,
        cycle_days + (select coalesce(max(routes.transit_days), 0) from routes) as days_after
    from all_jobs
    where is_painting
),

own as (
    select
        all_jobs.project_id,
        all_jobs.item_id,
        all_jobs.is_painting,
        all_jobs.release_date,
        all_jobs.shipped_on,
        need_dates.need_date,
        materials.material_date,
        coalesce(all_jobs.cycle_days, all_jobs.standard_cycle_days) as days,
        coalesce(all_jobs.due_date, coalesce(all_jobs.start_date, all_jobs.release_date) + days)
            as own_due,
        coalesce(all_jobs.start_date, own_due - days) as own_start,
        need_dates.need_date - coalesce(paintings.days_after, 0) as needed_by,
        greatest(need_dates.known_on, all_jobs.release_date) as told_on,
        materials.item_id is not null and case
            when all_jobs.done_share is null then true
            when all_jobs.done_share >= $welded or not materials.stops_started_work then false
            else materials.material_date is not null or all_jobs.stage_on <= materials.said_on
        end and coalesce(materials.material_date > $night, true) as lacks_material
    from all_jobs
    left join need_dates using (project_id, package_id)
    left join materials
        on
            all_jobs.project_id = materials.project_id
            and all_jobs.item_id = materials.item_id
            and not all_jobs.is_painting
    left join paintings
        on
            all_jobs.project_id = paintings.project_id
            and all_jobs.item_id = paintings.item_id
            and not all_jobs.is_painting
)

-- A need date never puts a due date back, and asks nothing of days that were over when it came.
select
    project_id,
    item_id,
    is_painting,
    need_date,
    lacks_material,
    if(shipped_on < material_date, null, material_date) as material_date,
    if(need_date is null, own_due, least(own_due, greatest(needed_by, told_on + 1))) as asked_due,
    case
        when is_painting then own_start
        else least(own_start, greatest(own_start - (own_due - asked_due)::integer, told_on))
    end as asked_start,
    least(days, greatest(own_due - greatest(own_start, release_date), $minimum_cycle_days))::integer
        as takes_days
from own;

-- What is not released yet is planned to take its days, and to end no sooner than it is due.
create or replace temp table coming_plans as
with planned as (
    select
        coming_work.family,
        project_id,
        item_id,
        is_painting,
        coming_work.package_id,
        coming_work.work,
        coming_work.release_date,
        job_dates.material_date,
        job_dates.asked_due as due_date,
        coalesce(coming_work.material_group, coming_work.grade_group) as material_group,
        greatest(job_dates.asked_start, coming_work.release_date, job_dates.material_date)
            as start_date,
        greatest(coming_work.release_date, job_dates.material_date) as can_start_on,
        if(is_painting, coming_work.cycle_days, job_dates.takes_days) as takes_days
    from coming_work
    inner join job_dates using (project_id, item_id, is_painting)
),

made as (
    select
        *,
        max(greatest(due_date, can_start_on + takes_days)) filter (where not is_painting)
            over (partition by project_id, item_id) as made_on
    from planned
)

select
    * exclude (can_start_on, made_on)
    replace (if(is_painting, made_on, start_date) as start_date),
    if(is_painting, greatest(due_date, made_on + takes_days), made_on) as planned_end
from made;
