-- shop_policies: the planner's rules in force on $night, one row a shop.
-- A policy set by a person replaces the inbox's; among the inbox's, the later row wins.
--
-- reads: jobs, known_partners, known_policies, partner_capacities, planner_policies
-- writes: shop_policies

create or replace temp table shop_policies as
with from_inbox as (
    select
        known_partners.family,
        known_partners.partner_id,
        known_policies.* exclude (family, partner_id),
        (coalesce(known_policies.from_date, '-infinity'), known_policies.file, known_policies.row)
            as seniority
    from known_policies
    inner join known_partners
        on
            known_policies.partner_id = known_partners.partner_id
            and coalesce(known_policies.family, known_partners.family) = known_partners.family
    where $night between coalesce(from_date, $night) and coalesce(to_date, $night)
),

merged as (
    select
        family,
        partner_id,
        arg_max(load_factor, seniority) as load_factor,
        arg_max(max_load, seniority) as max_load,
        arg_max(min_share, seniority) as min_share,
        arg_max(max_share, seniority) as max_share,
        arg_max(blocked, seniority) as blocked,
        min(to_date) as to_date,
        string_agg(reason, '; ' order by seniority) as reason
    from from_inbox
    group by family, partner_id
),

from_planner as (
    select * from planner_policies
    where $night between from_date and coalesce(to_date, $night)
    qualify
        row_number() over (partition by family, partner_id order by change_id desc) = 1
        and not follows_inbox
),

in_force as (
    select * from from_planner
    union all by name
    select merged.* from merged
    anti join from_planner using (family, partner_id)
),

first_nights as (
    select
        family,
        partner_id,
        min(run_date) as joined_on
    from partner_capacities
    where run_date < $night
    group by family, partner_id
),

shipments as (
    select
        family,
        partner_id,
        count(*) as items
    from jobs
    where shipped_on < $night
    group by family, partner_id
),

-- A shop that joins the others is on trial until it has shipped enough to be evaluated, or for as
-- long as the window of an evaluation.
on_trial as (
    select
        family,
        partner_id,
        $trial_share::double as max_share,
        'On trial as a new shop' as reason
    from known_partners
    left join first_nights using (family, partner_id)
    left join shipments using (family, partner_id)
    where not $as_recorded and $trial_share < 1
    qualify
        coalesce(first_nights.joined_on, $night) > $night - $window_days::integer
        and coalesce(first_nights.joined_on, $night)
        > min(first_nights.joined_on) over (partition by family)
        and coalesce(shipments.items, 0) < $minimum_items
)

select
    known_partners.family,
    known_partners.partner_id,
    in_force.max_load,
    in_force.min_share,
    coalesce(in_force.max_share, on_trial.max_share) as max_share,
    in_force.to_date as policy_to_date,
    coalesce(in_force.reason, on_trial.reason) as policy_reason,
    -- Aiming a shop at no load at all is the same as blocking it.
    coalesce(nullif(in_force.load_factor, 0), 1) as load_factor,
    coalesce(in_force.blocked or in_force.load_factor = 0, false) as blocked
from known_partners
left join in_force using (family, partner_id)
-- A planner who gives a new shop a share of their own ends its trial.
left join on_trial
    on
        known_partners.family = on_trial.family
        and known_partners.partner_id = on_trial.partner_id
        and coalesce(in_force.min_share, in_force.max_share) is null;
