-- What may be done with each open job, in the order of the outlook's rows. Days count from $night.
--
-- reads: decisions, jobs, partner_capacities

with moved as (
    select distinct
        family,
        project_id,
        item_id
    from decisions
    where action in ('move', 'rescue', 'refuse') and undone_by is null
),

shops as (
    select * from partner_capacities
    where run_date = $night
)

select
    family,
    project_id,
    item_id,
    jobs.change_id,
    jobs.is_pinned,
    coalesce(jobs.fit_group, 0) as fit_group,
    jobs.open_from - $night as open_from,
    jobs.open_until - $night as open_until,
    coalesce(jobs.placed_on - $night, -1000000) as placed,
    jobs.state in ('draft', 'issued') and not jobs.has_left_maker as can_move,
    -- A painter that was pinned, or came with the item, limits the makers and does not follow them.
    jobs.partner_id is not null and (jobs.is_pinned or jobs.placed_on is null) as is_settled,
    case
        when jobs.ruled_out_by in ('closed', 'blocked', 'refused', 'family') then jobs.ruled_out_by
        -- That a shop was given work beyond its listed capabilities is the list's fault.
        when jobs.placed_on is not null and (jobs.is_painting or jobs.ruled_out_by != 'route')
            then jobs.ruled_out_by
    end as rule,
    (
        can_move
        -- Less would mean that its shop is presumed to have begun it since its last report.
        and jobs.remaining_work >= jobs.work
        and not jobs.is_pinned
        and jobs.lot_id is null
        and shops.partner_id is not null
        and coalesce(shops.min_share, 0) = 0
    ) is true as is_free,
    -- A job is moved once at most, so there is no to and fro.
    (is_free and placed != 0 and moved.item_id is null) as may_be_proposed
from jobs
left join shops using (family, partner_id)
left join moved using (family, project_id, item_id)
where jobs.is_open
order by family, project_id, item_id;
