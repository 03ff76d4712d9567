-- What has reached the order book that a planner should read. It shows for $stale_progress_days.
--
-- reads: jobs, reports, work_rates
-- writes: warnings

insert into warnings by name
with recent as (
    select
        work_rates.*,
        jobs.partner_id,
        jobs.shipped_on
    from work_rates
    inner join jobs using (family, project_id, item_id)
    where
        work_rates.run_date > $night - $stale_progress_days::integer
        and jobs.shipped_on <= work_rates.run_date
        and not jobs.is_painting
),

earlier as (
    select work_rates.* from work_rates
    semi join recent using (family, project_id, item_id)
),

news as (
    select
        jobs.family,
        jobs.project_id,
        jobs.item_id,
        coalesce(reports.partner_id, jobs.partner_id) as partner_id,
        'remark' as kind,
        format('On {}, {}: {}', jobs.item_id, reports.report_date, reports.remark) as message
    from reports
    inner join jobs using (family, project_id, item_id)
    where
        reports.remark is not null
        and reports.stage is distinct from 'refused'
        and reports.report_date > $night - $stale_progress_days::integer
    union by name
    select
        recent.family,
        recent.project_id,
        recent.item_id,
        recent.partner_id,
        'revised_after_shipping' as kind,
        format(
            '{} was revised on {}, but was shipped on {}. If it must be made again, report rework.',
            recent.item_id, recent.run_date, recent.shipped_on
        ) as message
    from recent
    asof inner join earlier
        on
            recent.family = earlier.family
            and recent.project_id = earlier.project_id
            and recent.item_id = earlier.item_id
            and recent.run_date > earlier.run_date
    where (recent.work, recent.revision) is distinct from (earlier.work, earlier.revision)
)

select
    *,
    $night as run_date
from news
order by kind, family, partner_id, project_id, item_id;
