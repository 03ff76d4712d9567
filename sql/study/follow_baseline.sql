-- Put the open work where the baseline $plan would have it, instead of where the engine sent it.
--
-- reads: baseline_allocations, item_states
-- writes: open_work

with chosen as (
    select
        project_id,
        item_id,
        family,
        arg_max(partner_id, run_date) as partner_id
    from baseline_allocations
    where plan = $plan and run_date < $night
    group by project_id, item_id, family
)

update open_work set partner_id = coalesce(chosen.partner_id, item_states.partner_id)
from item_states
left join chosen using (project_id, item_id, family)
where
    open_work.family = item_states.family
    and open_work.project_id = item_states.project_id
    and open_work.item_id = item_states.item_id;
