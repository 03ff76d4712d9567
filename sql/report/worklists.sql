-- Every shop's worklist: what it holds, in the order of its queue, and then what it has lost.
-- A change is marked while it waits to be issued, and for the rest of the night that issued it.
-- With a $shop, it is that shop's list as issued, and marks what is newer than $since_version.
--
-- reads: jobs, order_changes, partner_capacities, reports, shop_lists

with issued as (
    select * from shop_lists
    where partner_id = $shop
),

held as (
    select * from jobs
    where is_open and partner_id is not null and $shop is null
    union all by name
    select
        jobs.* replace (
            issued.partner_id as partner_id,
            issued.due_date as due_date,
            issued.revision as revision,
            if(issued.is_on_hold, 'on_hold', 'issued') as state,
            if(jobs.partner_id = issued.partner_id, jobs.promised_date, null) as promised_date,
            row_number() over (
                partition by family
                order by
                    if(jobs.partner_id = issued.partner_id, jobs.sequence, null) nulls last,
                    project_id, item_id
            ) as sequence
        )
    from issued
    inner join jobs using (family, project_id, item_id)
    where issued.change != 'cancelled' and (jobs.is_open or jobs.state = 'cancelled')
),

-- An item that was new tonight is still new to the shop, whatever has changed since.
marks as (
    select
        family,
        partner_id,
        project_id,
        item_id,
        bool_or(issued_at is null) as is_pending,
        bool_or(change = 'new') as is_new,
        flatten(list(changes order by issued_at nulls last) filter (where change = 'changed'))
            as changes
    from order_changes
    where (issued_at is null or run_date = $night) and $shop is null
    group by family, partner_id, project_id, item_id
    union all
    select
        family,
        partner_id,
        project_id,
        item_id,
        false as is_pending,
        change = 'new' as is_new,
        changes
    from issued
    where version > $since_version and change != 'held'
),

own_reports as (
    select
        reports.*,
        max(reports.happened_on) filter (where reports.stage in ('rework', 'not_started')) over (
            partition by reports.family, reports.project_id, reports.item_id
        ) as reopened_on
    from reports
    semi join held
        on
            reports.family = held.family
            and reports.project_id = held.project_id
            and reports.item_id = held.item_id
            and coalesce(reports.partner_id, held.partner_id) = held.partner_id
),

stage_dates as (
    select
        family,
        project_id,
        item_id,
        max(happened_on) filter (where stage = 'started') as started,
        max(happened_on) filter (where stage = 'cut') as cut,
        max(happened_on) filter (where stage = 'fitted') as fitted,
        max(happened_on) filter (where stage = 'welded') as welded,
        max(happened_on) filter (where stage = 'inspected') as inspected
    from own_reports
    where coalesce(happened_on > reopened_on, true)
    group by family, project_id, item_id
),

lines as (
    select
        held.*,
        stage_dates.* exclude (family, project_id, item_id),
        held.sequence as place,
        case
            when marks.is_new then 'new'
            when marks.item_id is not null then 'changed'
        end as change,
        marks.changes,
        coalesce(marks.is_pending, false) as is_pending
    from held
    left join marks using (family, partner_id, project_id, item_id)
    left join stage_dates using (family, project_id, item_id)
    union all by name
    select
        jobs.* exclude (partner_id, state),
        marks.partner_id,
        'cancelled' as change,
        marks.is_pending
    from marks
    inner join jobs using (family, project_id, item_id)
    left join issued
        on
            marks.family = issued.family
            and marks.project_id = issued.project_id
            and marks.item_id = issued.item_id
    where coalesce(
        issued.change = 'cancelled',
        jobs.partner_id is distinct from marks.partner_id or jobs.state = 'cancelled'
    )
)

select
    lines.*,
    shops.name,
    lines.work as surface,
    lines.start_date + coalesce(lines.transit_days, 0) as arrives_on
from lines
left join partner_capacities as shops
    on
        shops.run_date = $night
        and lines.family = shops.family
        and lines.partner_id = shops.partner_id
order by
    lines.partner_id, lines.family = 'paint', lines.family, lines.place nulls last,
    lines.project_id, lines.item_id;
