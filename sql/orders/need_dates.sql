-- need_dates: the day on which each package is needed, where somebody has said. Of a file's word
-- and a planner's, the later counts. What is wrong with them goes to warnings.
--
-- reads: coming_work, input_packages, job_facts, jobs, known_snapshots, need_dates, planner_needs
-- writes: listed_needs, need_dates, warnings

create or replace temp table listed_needs as
with packages as (
    select distinct columns('^(project_id|package_id)$') from job_facts
    union
    select distinct columns('^(project_id|package_id)$') from coming_work
    union
    select distinct columns('^(project_id|package_id)$') from jobs
),

listed as (
    select
        *,
        min(snapshot) over (partition by project_id, package_id, need_date) as known_on
    from input_packages
    where need_date is not null
    qualify snapshot = (
        select known_snapshots.snapshot from known_snapshots
        where known_snapshots.kind = 'packages'
    )
)

-- Letter case and spaces do not matter, and a blank project fits any; but the closest match wins.
select
    listed.package_id as listed_as,
    listed.need_date,
    listed.known_on,
    listed.file,
    listed.row,
    packages.project_id,
    packages.package_id,
    (listed.project_id = packages.project_id)::integer * 2
    + (listed.package_id = packages.package_id)::integer as closeness,
    count(*) over (partition by listed.file, listed.row, closeness) as packages_fitting
from listed
left join packages
    on
        loosely(listed.package_id) = loosely(packages.package_id)
        and (
            loosely(listed.project_id) = loosely(packages.project_id)
            or '' in (listed.project_id, packages.project_id)
        )
qualify rank() over (partition by listed.file, listed.row order by closeness desc) = 1;

delete from need_dates;

insert into need_dates by name
with said as (
    select
        project_id,
        package_id,
        need_date,
        known_on
    from listed_needs
    where package_id is not null and packages_fitting = 1
    union all by name
    select
        project_id,
        package_id,
        need_date,
        run_date as known_on,
        change_id
    from planner_needs
    where run_date <= $night
)

select * from said
qualify
    row_number() over (
        partition by project_id, package_id
        order by known_on desc, change_id desc nulls last, need_date asc
    ) = 1
order by project_id, package_id;

delete from warnings
where run_date = $night and kind = 'need_date';

insert into warnings by name
with faults as (
    select
        format(
            '{}, row {}: no item is in the package {}, so its need date is not used.',
            file, row, listed_as
        ) as message
    from listed_needs
    where package_id is null
    union
    select
        format(
            '{}, row {}: several projects have a package {}, so it needs a project_id.',
            file, row, listed_as
        ) as message
    from listed_needs
    where packages_fitting > 1
    union
    select
        format(
            '{}, row {}: {} is needed on {}, but {} says {}, which counts.',
            listed_needs.file, listed_needs.row, package_id, listed_needs.need_date,
            coalesce('change ' || need_dates.change_id, 'another row'), need_dates.need_date
        ) as message
    from listed_needs
    inner join need_dates using (project_id, package_id)
    where listed_needs.packages_fitting = 1 and listed_needs.need_date != need_dates.need_date
)

select
    $night as run_date,
    'need_date' as kind,
    message
from faults
order by message;
