-- The unstarted jobs that need another shop, and why. If $shop is named, only its own; and if it
-- is closed or blocked, all of them.
--
-- reads: closures, jobs

with unstarted as (
    select
        jobs.*,
        0 < (
            select count(*)
            from closures
            where
                closures.partner_id = jobs.partner_id
                and closures.from_day < jobs.open_until
                and closures.to_day >= jobs.open_from
                and coalesce(jobs.placed_on <= closures.unknown_until, true)
        ) as is_held_up
    from jobs
    where
        jobs.is_open
        and jobs.state in ('draft', 'issued')
        and not jobs.has_left_maker
        and jobs.partner_id = coalesce($shop, jobs.partner_id)
),

judged as (
    select
        *,
        case
            -- That a shop was given work beyond its listed capabilities is the list's fault.
            when placed_on is not null or ruled_out_by in ('closed', 'blocked', 'refused', 'family')
                then ruled_out_by
        end as rule,
        coalesce(rule, if(is_held_up, 'closed', null)) as own_cause
    from unstarted
)

select
    family,
    project_id,
    item_id,
    partner_id as "from",
    change_id,
    coalesce(
        own_cause,
        if($shop is not null and bool_or(own_cause = 'closed') over (), 'closed', null)
    ) as because
from judged
qualify because is not null
order by family, project_id, item_id;
