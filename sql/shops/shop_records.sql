-- shop_records: what each shop has shown in the $window_days before $night.
--
-- reads: attributed_progress, item_states, known_partners, known_quality, shop_days, shop_reports
-- writes: shop_records

create or replace temp table shop_records as
with held as (
    select
        item_states.* exclude (partner_id, due_date),
        -- The days that it waited for material are not the shop's.
        greatest(
            item_states.due_date,
            item_states.requested_due_date
            + (item_states.start_date - item_states.unhindered_start)::integer
        ) as due_date,
        item_states.credited_partner_id as partner_id
    from item_states
    -- Nothing is known of a shop that has never reported, good or bad.
    semi join shop_reports
        on
            item_states.credited_partner_id = shop_reports.partner_id
            and item_states.is_painting = shop_reports.is_painting
    where (state = 'shipped' or state = 'open' and not lacks_material) and work is not null
),

-- Judged: shipped in the window, or overdue. Leaving the overdue out would flatter a slow shop.
judged as (
    select
        *,
        coalesce(shipped_on, $night) as ended_on,
        greatest(due_date - start_date, 1) as planned_days,
        greatest(ended_on - start_date, 1) as taken_days,
        ended_on > $night - $window_days // 2 as is_recent
    from held
    where coalesce(shipped_on > $night - $window_days, due_date < $night)
),

deliveries as (
    select
        family,
        partner_id,
        count(*) as items_judged,
        steady_sum(work) as asked_work,
        steady_sum(if(shipped_on is null, 0, work)) as shipped_work,
        steady_sum(if(shipped_on <= due_date, work, 0)) / steady_sum(work) as on_time_rate,
        steady_sum(if(shipped_on is null, work * (1 - coalesce(done_share, 0)), 0)) as late_work,
        steady_sum(work * planned_days) / steady_sum(work * taken_days) as pace,
        count(*) filter (where is_recent) as recent_items,
        steady_sum(if(is_recent, work * planned_days, null))
        / steady_sum(if(is_recent, work * taken_days, null)) as recent_pace,
        greatest(min(least(start_date, ended_on - 1)), $night - $window_days) as observed_from
    from judged
    group by family, partner_id
),

observed as (
    select
        deliveries.family,
        deliveries.partner_id,
        steady_sum(shop_days.capacity_factor) as worked_days
    from deliveries
    inner join shop_days
        on
            deliveries.partner_id = shop_days.partner_id
            and deliveries.observed_from <= shop_days.day
            and shop_days.day < $night
    group by deliveries.family, deliveries.partner_id
),

urgent as (
    select
        family,
        partner_id,
        steady_sum(work * (1 - coalesce(done_share, 0))) as urgent_work
    from held
    where state = 'open' and urgency = 'urgent' and due_date >= $night
    group by family, partner_id
),

inspections as (
    select
        coalesce(known_quality.partner_id, item_states.credited_partner_id) as partner_id,
        count(*) as inspections,
        avg(known_quality.passed::integer) as pass_rate
    from known_quality
    left join item_states
        on
            known_quality.project_id = item_states.project_id
            and known_quality.item_id = item_states.item_id
            and not item_states.is_painting
    where known_quality.inspection_date > $night - $window_days
    group by coalesce(known_quality.partner_id, item_states.credited_partner_id)
),

reporting as (
    select
        held.partner_id,
        held.is_painting,
        avg((report_date - event_date <= $reporting_lag_days)::integer) as prompt_report_rate
    from attributed_progress
    inner join held using (project_id, item_id)
    where
        attributed_progress.report_date > $night - $window_days
        and attributed_progress.is_of_painter = held.is_painting
    group by held.partner_id, held.is_painting
)

select
    known_partners.*,
    deliveries.on_time_rate,
    deliveries.pace,
    deliveries.recent_pace,
    inspections.pass_rate,
    reporting.prompt_report_rate,
    shop_reports.last_report_date,
    coalesce(deliveries.items_judged, 0) as items_judged,
    coalesce(deliveries.recent_items, 0) as recent_items,
    coalesce(deliveries.late_work, 0) as late_work,
    coalesce(urgent.urgent_work, 0) as urgent_work,
    coalesce(inspections.inspections, 0) as inspections,
    deliveries.asked_work / greatest(observed.worked_days, 1) as asked_per_day,
    deliveries.shipped_work / greatest(observed.worked_days, 1) as throughput_per_day
from known_partners
left join deliveries using (family, partner_id)
left join observed using (family, partner_id)
left join urgent using (family, partner_id)
left join inspections using (partner_id)
left join reporting using (partner_id, is_painting)
left join shop_reports using (partner_id, is_painting);
