-- The moves that a night may propose: of unstarted work, within the planner's rules.
--
-- reads: closures, decisions, eligibility, jobs, partner_capacities

with shops as (
    select * from partner_capacities
    where run_date = $night
),

movable as (
    select jobs.*
    from jobs
    inner join shops using (family, partner_id)
    where
        jobs.is_open
        and jobs.state in ('draft', 'issued')
        -- Less would mean that its shop is presumed to have begun it since its last report.
        and jobs.remaining_work >= jobs.work
        and jobs.placed_on is distinct from $night
        and not jobs.is_pinned
        and not jobs.has_left_maker
        and jobs.lot_id is null
        and coalesce(shops.min_share, 0) = 0
        -- A job is moved once at most, so there is no to and fro.
        and (jobs.family, jobs.project_id, jobs.item_id) not in (
            select (decisions.family, decisions.project_id, decisions.item_id)
            from decisions
            where decisions.action in ('move', 'rescue', 'refuse') and decisions.undone_by is null
        )
),

takers as (
    select
        shops.family,
        shops.partner_id,
        eligibility.fit_group
    from shops
    inner join eligibility using (run_date, family, partner_id)
    where
        eligibility.ruled_out_by is null
        and coalesce(shops.stall_factor, 1) = 1
        -- The planner has asked that the others get less.
        and shops.load_factor >= 1
        and shops.max_load is null
        and shops.max_share is null
)

select
    movable.family,
    movable.project_id,
    movable.item_id,
    takers.partner_id as "to"
from movable
inner join takers using (family, fit_group)
where
    takers.partner_id != movable.partner_id
    and not exists (
        select 1
        from closures
        where
            closures.partner_id = takers.partner_id
            and closures.from_day < movable.open_until
            and closures.to_day >= movable.open_from
    );
