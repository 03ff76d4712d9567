-- What an issue would send: the drafts of night $of_night (of every night, if that is null), and
-- the amendments to its orders. The latest night, $night, answers for all amendments, and for work
-- that has been moved or recalled since its own. A held draft waits.
--
-- reads: allocations, jobs, order_changes

with drafts as (
    select
        jobs.family,
        jobs.project_id,
        jobs.item_id,
        jobs.partner_id
    from jobs
    inner join allocations using (family, project_id, item_id)
    where
        allocations.issued_at is null
        and jobs.state != 'on_hold'
        and (
            allocations.run_date = $of_night
            or $of_night is null and jobs.is_open
            or $of_night = $night and jobs.is_open and (
                jobs.held_since > allocations.run_date
                or (jobs.family, jobs.project_id, jobs.item_id, 'cancelled') in (
                    select (pending.family, pending.project_id, pending.item_id, pending.change)
                    from order_changes as pending
                    where pending.issued_at is null
                )
            )
        )
),

amendments as (
    select
        order_changes.family,
        order_changes.project_id,
        order_changes.item_id,
        order_changes.partner_id
    from order_changes
    left join jobs using (family, project_id, item_id)
    where
        order_changes.issued_at is null
        and (order_changes.change != 'new' or jobs.issued_at is not null)
        and coalesce($of_night in ($night, jobs.placed_on), $of_night is null)
)

select * from drafts
union
select * from amendments;
