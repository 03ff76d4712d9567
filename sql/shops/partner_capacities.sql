-- partner_capacities: the declared capacity times one factor for each thing the shop has shown,
-- and its virtual slots. docs/shops.md gives the reasoning.
--
-- reads: booked_days, families, partner_capacities, shop_paces, shop_policies, shop_records,
--     shop_truthfulness
-- writes: partner_capacities, warnings

insert into partner_capacities by name
with weighed as (
    select
        *,
        items_judged >= $minimum_items as is_evaluated,
        is_evaluated and asked_per_day >= $busy_above * capacity_per_day as was_busy,
        -- A record counts as far as it covers the shop's capacity.
        if(is_evaluated, least(asked_per_day / capacity_per_day, 1), 0) as evidence,
        capacity_per_day * $window_days as window_capacity
    from shop_records
    inner join shop_paces using (family, partner_id)
    left join shop_truthfulness using (family, partner_id)
),

factors as (
    select
        *,
        1 + $throughput_weight * (measured_capacity / capacity_per_day - 1) as throughput_factor,
        1 + $throughput_weight * (stall_share - 1) as stall_factor,
        1 + $on_time_weight * evidence * coalesce(on_time_rate - $on_time_target, 0)
            as on_time_factor,
        1 + $quality_weight * if(inspections >= $minimum_items, pass_rate - $quality_target, 0)
            as quality_factor,
        1 + $reporting_weight * evidence * coalesce(prompt_report_rate - $reporting_target, 0)
        - $truthfulness_weight * evidence * coalesce(1 - true_report_rate, 0) as reporting_factor,
        1 - $late_backlog_weight * if(is_evaluated, least(late_work / window_capacity, 1), 0)
            as late_backlog_factor,
        1 - $urgent_backlog_weight * if(was_busy, least(urgent_work / window_capacity, 1), 0)
            as urgent_backlog_factor
    from weighed
),

evaluated as (
    select
        *,
        capacity_per_day * clamp(
            throughput_factor * stall_factor * on_time_factor * quality_factor * reporting_factor
            * late_backlog_factor * urgent_backlog_factor,
            $min_factor,
            $max_factor
        ) as capacity
    from factors
),

fullest_days as (
    select
        family,
        partner_id,
        max(booked_work / capacity_factor) as booked_work
    from booked_days
    group by family, partner_id
),

-- A shop that has run out of slots gets a second look, at the recent half of the window alone.
paced as (
    select
        evaluated.*,
        coalesce(
            fullest_days.booked_work >= evaluated.capacity
            and evaluated.recent_items >= $minimum_items
            and evaluated.recent_pace > evaluated.pace,
            false
        ) as is_reevaluated,
        if(is_reevaluated, evaluated.recent_pace, evaluated.pace) as best_pace,
        case
            when not evaluated.is_evaluated or evaluated.pass_rate < $quality_target then 0
            when evaluated.stalled_since is not null then 0
            when best_pace < $fast_above then 0
            else least(best_pace - 1, $max_virtual_share)
        end as earned_share
    from evaluated
    left join fullest_days using (family, partner_id)
)

select
    $night as run_date,
    paced.family,
    paced.partner_id,
    paced.name,
    families.work_unit,
    paced.capacity_per_day as declared_capacity,
    paced.capacity,
    paced.measured_capacity,
    paced.measured_low,
    paced.measured_high,
    paced.busy_days,
    paced.stall_factor,
    paced.stalled_since,
    coalesce(paced.virtual_share, paced.earned_share) as virtual_share,
    case
        when paced.virtual_share is not null then 'declared'
        when paced.earned_share = 0 then 'none'
        when paced.is_reevaluated then 'reevaluated'
        else 'earned'
    end as virtual_basis,
    paced.throughput_factor,
    paced.on_time_factor,
    paced.quality_factor,
    paced.reporting_factor,
    paced.late_backlog_factor,
    paced.urgent_backlog_factor,
    paced.items_judged,
    paced.asked_per_day,
    paced.throughput_per_day,
    paced.on_time_rate,
    paced.pass_rate,
    paced.prompt_report_rate,
    paced.true_report_rate,
    paced.promises_judged,
    paced.promises_kept,
    paced.late_work,
    paced.urgent_work,
    paced.best_pace as pace,
    paced.last_report_date,
    shop_policies.* exclude (family, partner_id)
from paced
inner join families using (family)
inner join shop_policies using (family, partner_id);

insert into warnings by name
select
    run_date,
    family,
    partner_id,
    'stalled' as kind,
    format(
        '{} has stalled: since {} it has made {:.0f}% of its usual output, with work waiting.',
        partner_id, partner_capacities.stalled_since, 100 * shop_paces.stall_share
    ) as message
from partner_capacities
inner join shop_paces using (family, partner_id)
where run_date = $night and partner_capacities.stalled_since is not null
order by family, partner_id;
