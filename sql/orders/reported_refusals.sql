-- A shop that refuses a job in a report is never given it again. A report that names no shop is
-- from the one that holds the job when the report is first read.
--
-- reads: answers, item_states, refusals, reports
-- writes: refusals

insert into refusals by name
select
    reports.report_date as run_date,
    reports.family,
    reports.project_id,
    reports.item_id,
    coalesce(reports.partner_id, item_states.partner_id) as partner_id,
    max(reports.remark) as reason
from reports
inner join item_states using (family, project_id, item_id)
where
    reports.stage = 'refused'
    and not $as_recorded
    and not exists (
        select 1
        from answers
        where
            (answers.kind, answers.verdict) = ('refusal', 'dismissed')
            and answers.project_id = reports.project_id
            and answers.item_id = reports.item_id
            and answers.partner_id = coalesce(reports.partner_id, item_states.partner_id)
            and answers.remark is not distinct from reports.remark
    )
    and coalesce(reports.partner_id, item_states.partner_id) is not null
    and not exists (
        select 1
        from refusals
        where
            refusals.change_id is null
            and refusals.family = reports.family
            and refusals.project_id = reports.project_id
            and refusals.item_id = reports.item_id
            and coalesce(
                refusals.partner_id = reports.partner_id, refusals.run_date = reports.report_date
            )
    )
group by all;
