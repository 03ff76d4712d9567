-- questions: all that waits for the planner's answer. `cause` is what makes one a new question.
--
-- reads: answers, jobs, partner_capacities, refusals, replies, reports, shop_contacts, shop_lists,
--     shop_reports
-- writes: questions

delete from questions;

insert into questions by name
with held as (
    select * from jobs
    where is_open and partner_id is not null
),

paintings as (
    select
        project_id,
        item_id,
        false as is_painting,
        cycle_days + coalesce(transit_days, 0) as days_after
    from jobs
    where is_painting and is_open
),

about_items as (
    select
        'refusal' as kind,
        family,
        partner_id,
        project_id,
        item_id,
        held.due_date,
        refusals.run_date as since,
        refusals.reason as remark,
        refusals.reason as cause
    from held
    inner join refusals using (family, partner_id, project_id, item_id)
    where refusals.change_id is null and held.done_share is null
    union all by name
    select
        'late_promise' as kind,
        held.family,
        held.partner_id,
        held.project_id,
        held.item_id,
        held.due_date,
        held.promised_date,
        max(reports.report_date) as since,
        max(reports.remark) as remark,
        held.promised_date::varchar as cause
    from held
    left join paintings using (project_id, item_id, is_painting)
    inner join reports using (family, project_id, item_id, promised_date)
    where
        held.promised_date - $promise_tolerance_days::integer
        > greatest(held.due_date, held.need_date - coalesce(paintings.days_after, 0)::integer)
    group by all
    union all by name
    select
        'remark' as kind,
        family,
        project_id,
        item_id,
        jobs.due_date,
        reports.remark,
        reports.remark as cause,
        coalesce(reports.partner_id, jobs.partner_id) as partner_id,
        min(reports.report_date) as since
    from reports
    inner join jobs using (family, project_id, item_id)
    where
        reports.remark is not null
        and reports.stage is null
        and reports.done_share is null
        and reports.promised_date is null
        and (jobs.is_open or reports.report_date > $night - $stale_progress_days::integer)
    group by all
),

-- A newer workbook clears the errors of the older.
latest_files as (
    select reply_id from replies
    where via in ('workbook', 'mail') and (len(counts) > 0 or len(problems) > 0 or remark is null)
    qualify received_at = max(received_at) over (partition by coalesce(partner_id, reply_id))
),

about_replies as (
    select
        'bad_reply' as kind,
        partner_id,
        run_date as since,
        array_to_string(problems, chr(10)) as remark,
        wording,
        reply_id as cause
    from replies
    where
        len(problems) > 0
        and (via in ('page', 'phone') or reply_id in (from latest_files))
    union all by name
    select
        'remark' as kind,
        partner_id,
        run_date as since,
        remark,
        reply_id as cause
    from replies
    where remark is not null
),

lines as (
    select
        shop_lists.partner_id,
        shop_lists.version,
        shop_lists.run_date,
        shop_lists.sent_at,
        -- To report on a new order is to acknowledge it.
        shop_lists.acknowledged_at is not null or shop_lists.change = 'held'
        or shop_lists.change = 'new' and (jobs.done_share is not null or not jobs.is_open)
            as is_seen,
        jobs.is_open and jobs.partner_id = shop_lists.partner_id and jobs.state != 'on_hold'
        and not jobs.lacks_material and (jobs.has_left_maker or not jobs.is_painting) as is_in_hand,
        greatest(jobs.start_date, jobs.held_since) as could_start_on
    from shop_lists
    inner join jobs using (family, project_id, item_id)
),

last_words as (
    select
        partner_id,
        max(last_report_date) as heard_on
    from (
        select
            partner_id,
            last_report_date
        from shop_reports
        union all
        select
            partner_id,
            run_date
        from replies
        where len(problems) = 0 and (via = 'workbook' or len(counts) > 0)
    ) as words
    group by partner_id
),

silences as (
    select
        partner_id,
        greatest(min(lines.could_start_on), max(last_words.heard_on)) as since
    from lines
    left join last_words using (partner_id)
    where lines.is_in_hand
    group by partner_id
    -- A yard that neither sends lists nor gets reports expects none.
    having count(lines.sent_at) > 0 or max(last_words.heard_on) is not null
),

about_shops as (
    select
        'not_acknowledged' as kind,
        partner_id,
        min(run_date) as since,
        max(version)::varchar as cause
    from lines
    where sent_at is not null and not is_seen and run_date <= $night - $acknowledge_days::integer
    group by partner_id
    union all by name
    select
        'not_reported' as kind,
        partner_id,
        since,
        concat(since, ' ', ($night - since) // $report_days) as cause
    from silences
    where since <= $night - $report_days::integer
),

first_nights as (
    select
        family,
        partner_id,
        min(run_date) as since,
        arg_max(name, run_date) as name,
        max(run_date) as last_night
    from partner_capacities
    group by family, partner_id
),

-- A shop has left partners with work in hand, and another has come since.
new_codes as (
    select
        'new_code' as kind,
        come.partner_id,
        gone.partner_id as remark,
        gone.partner_id as cause,
        min(come.since) as since
    from first_nights as gone
    inner join first_nights as come on gone.family = come.family and gone.last_night < come.since
    where
        come.last_night = $night
        and (come.since - gone.last_night <= $report_days or come.name = gone.name)
        and gone.partner_id not in (select shop_contacts.partner_id from shop_contacts)
        and gone.partner_id in (select held.partner_id from held)
    group by all
),

asked as (
    select * from about_items
    union all by name
    select * from about_replies
    union all by name
    select * from about_shops
    union all by name
    select * from new_codes
)

select
    * exclude (cause),
    left(md5(concat_ws('/', kind, family, partner_id, project_id, item_id, cause)), 10)
        as question_id
from asked
where
    question_id not in (
        select answers.question_id from answers
        -- An accepted refusal has moved the job. If that is undone, it is a question again.
        where (answers.kind, answers.verdict) != ('refusal', 'accepted')
    )
order by kind, since, partner_id, project_id, item_id, question_id;
