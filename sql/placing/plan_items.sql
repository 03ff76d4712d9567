-- The items of a family's problem on $night: those of its plan, and the open jobs in `reopened`,
-- which are free to move over the days left for them.
--
-- reads: eligibility, jobs, placements, reopened

with planned as (
    select * from placements
    where run_date = $night and family = $family and in_plan
),

movers as (
    select jobs.* from jobs
    semi join reopened using (project_id, item_id)
    where jobs.family = $family and jobs.is_open and jobs.work is not null
),

lot_homes as (
    select
        project_id,
        lot_id,
        arg_max(partner_id, (coalesce(work, 0), item_id)) as lot_partner_id
    from jobs
    semi join movers using (family, project_id, lot_id)
    anti join reopened using (project_id, item_id)
    where state != 'cancelled'
    group by project_id, lot_id
)

select
    planned.*,
    false as is_reopened
from planned
anti join movers using (project_id, item_id)
union all by name
select
    $night as run_date,
    movers.family,
    movers.project_id,
    movers.item_id,
    movers.partner_id,
    movers.work,
    movers.open_from as start_date,
    movers.open_until as due_date,
    movers.urgency,
    movers.lot_id,
    movers.fit_group,
    lot_homes.lot_partner_id,
    false as is_pinned,
    true as is_reopened
from movers
left join lot_homes using (project_id, lot_id)
where
    movers.fit_group in (
        select eligibility.fit_group from eligibility
        where
            eligibility.run_date = $night and coalesce(eligibility.ruled_out_by, 'route') = 'route'
    )
order by project_id, item_id;
