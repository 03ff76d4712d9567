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
        '{0}, row {1}: no item is in the package {2}, so its need date is not used.' as message_id,
        [file, row::varchar, listed_as] as parts
    from listed_needs
    where package_id is null
    union
    select
        '{0}, row {1}: several projects have a package {2}, so it needs a project_id.'
            as message_id,
        [file, row::varchar, listed_as] as parts
    from listed_needs
    where packages_fitting > 1
    union
    select
        case
            when need_dates.change_id is null
                then '{0}, row {1}: {2} is needed on {3}, but another row says {4}, which counts.'
            else '{0}, row {1}: {2} is needed on {3}, but change {5} says {4}, which counts.'
        end as message_id,
        [
            listed_needs.file, listed_needs.row::varchar, package_id,
            listed_needs.need_date::varchar, need_dates.need_date::varchar,
            need_dates.change_id::varchar
        ] as parts
    from listed_needs
    inner join need_dates using (project_id, package_id)
    where listed_needs.packages_fitting = 1 and listed_needs.need_date != need_dates.need_date
),

padded as (
    select
        message_id,
        list_transform(range(1, 7), lambda place: coalesce(parts[place], '')) as parts
    from faults
)

select
    $night as run_date,
    'need_date' as kind,
    format(message_id, parts[1], parts[2], parts[3], parts[4], parts[5], parts[6]) as message,
    json_object(
        'id', message_id, '0', parts[1], '1', parts[2], '2', parts[3],
        '3', parts[4], '4', parts[5], '5', parts[6]
    ) as wording
from padded
order by message;
