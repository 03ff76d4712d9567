-- How many jobs a family was given in the $days up to $night, and how many were rescued only for
-- being late, in that time and since the night. A job that had to leave its shop is not counted.
--
-- reads: decisions, jobs, saving_moves

with given as (
    select count(*) as jobs
    from jobs
    where family = $family and coalesce(placed_on, release_date) > $night - $days::integer
),

rescued as (
    select
        count(*) as moved,
        count(*) filter (where decisions.run_date = $night) as moved_tonight
    from saving_moves
    inner join decisions using (change_id, family, project_id, item_id)
    where
        family = $family
        and decisions.undone_by is null
        and decisions.run_date > $night - $days::integer
)

select
    given.jobs,
    rescued.moved,
    rescued.moved_tonight
from given
cross join rescued;
