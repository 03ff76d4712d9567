-- Put shop_policies into force. A planner may have changed them since the shops were evaluated.
--
-- reads: shop_policies
-- writes: partner_capacities

update partner_capacities set
    load_factor = shop_policies.load_factor,
    max_load = shop_policies.max_load,
    min_share = shop_policies.min_share,
    max_share = shop_policies.max_share,
    blocked = shop_policies.blocked,
    policy_to_date = shop_policies.policy_to_date,
    policy_reason = shop_policies.policy_reason
from shop_policies
where
    partner_capacities.run_date = $night
    and partner_capacities.family = shop_policies.family
    and partner_capacities.partner_id = shop_policies.partner_id;
