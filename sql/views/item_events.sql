-- The story of each item, put together from the tables that record its parts.
--
-- reads: decisions, jobs, placements, reports, withdrawn_allocations, work_rates

with painting as (
    select * from jobs
    where is_painting
),

versions as (
    select
        project_id,
        item_id,
        run_date,
        revision,
        work,
        requested_due_date,
        lag(run_date) over by_night as earlier_night,
        lag(revision) over by_night as earlier_revision,
        lag(work) over by_night as earlier_work,
        lag(requested_due_date) over by_night as earlier_due_date
    from work_rates
    anti join painting using (family, project_id, item_id)
    window by_night as (partition by project_id, item_id order by run_date)
),

revisions as (
    select
        project_id,
        item_id,
        run_date,
        concat_ws(
            ', ',
            case
                when revision is distinct from earlier_revision
                    then concat('revision ', earlier_revision, ' → ', revision)
            end,
            case
                when work is distinct from earlier_work
                    then concat('work ', round(earlier_work, 3), ' → ', round(work, 3))
            end,
            case
                when requested_due_date != earlier_due_date
                    then concat('due_date ', earlier_due_date, ' → ', requested_due_date)
            end
        ) as detail
    from versions
    where earlier_night is not null
),

ever_placed as (
    select * from placements
    union all by name
    select * from withdrawn_allocations
),

events as (
    select
        project_id,
        item_id,
        'released' as event,
        least(release_date, placed_on, stage_on) as day,
        1 as step
    from jobs
    where not is_painting
    union all by name
    select
        project_id,
        item_id,
        'came_placed' as event,
        least(release_date, stage_on) as day,
        given_partner_id as partner_id,
        case when is_painting then 'painting' end as detail,
        2 + is_painting::integer / 2 as step
    from jobs
    where given_partner_id is not null and placed_on is null
    union all by name
    select
        project_id,
        item_id,
        'revised' as event,
        run_date as day,
        detail,
        3 as step
    from revisions
    where detail != ''
    union all by name
    select
        project_id,
        item_id,
        happened_on as day,
        partner_id,
        4 + coalesce(done_share, 0) as step,
        case
            when stage is not null then stage
            when done_share is not null then 'progress'
            when promised_date is not null then 'promised'
            else 'remark'
        end as event,
        case
            when event = 'promised' then concat_ws(': ', promised_date, remark)
            when event = 'progress' then coalesce(remark, round(100 * done_share)::integer || '%')
            else remark
        end as detail
    from reports
    union all by name
    select
        project_id,
        item_id,
        'withdrawn' as event,
        withdrawn_on as day,
        partner_id,
        withdrawn_because as detail,
        case when withdrawn_on > run_date and withdrawn_because != 'refused' then 6 else 1e9 end
            as step
    from withdrawn_allocations
    union all by name
    select
        project_id,
        item_id,
        'placed' as event,
        run_date as day,
        engine_partner_id as partner_id,
        case when is_painting then 'painting' end as detail,
        7 + is_painting::integer / 2 as step
    from ever_placed
    where engine_partner_id is not null
    union all by name
    select
        project_id,
        item_id,
        run_date as day,
        "to" as partner_id,
        7 + change_id as step,
        case action
            when 'move' then 'moved'
            when 'rescue' then 'moved'
            when 'reoptimize' then 'moved'
            when 'refuse' then 'refused'
            when 'issue' then 'issued'
            when 'amend' then 'amended'
            when 'recall' then 'recalled'
            when 'expedite' then 'expedited'
            when 'pin' then 'pinned'
            when 'unpin' then 'unpinned'
            when 'hold' then 'on_hold'
            when 'release' then 'hold_ended'
            when 'material' then 'material_date'
            else 'undone'
        end as event,
        concat_ws(
            ': ',
            who,
            case when "from" is distinct from "to" then concat("from", ' → ', "to") end,
            nullif(reason, '')
        ) as detail,
        wording
    from decisions
    where item_id is not null
)

select
    project_id,
    item_id,
    day,
    event,
    partner_id,
    detail,
    row_number() over (partition by project_id, item_id order by day, step, event, detail)
        as position,
    wording
from events
