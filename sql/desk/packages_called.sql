-- The packages whose id is $text, with or without their project, and those of an item of that id
-- which is not released yet. $text is in lower case.
--
-- reads: coming_jobs, jobs

with members as (
    select
        project_id,
        package_id,
        null as coming_item_id
    from jobs
    where state != 'cancelled'
    union
    select
        project_id,
        package_id,
        item_id as coming_item_id
    from coming_jobs
)

select distinct
    project_id,
    package_id
from members
where
    package_id is not null
    and $text in (
        lower(package_id), lower(project_id || ' ' || package_id), lower(coming_item_id)
    )
order by project_id, package_id;
