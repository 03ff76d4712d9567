-- Put the open work where the baseline $plan would have it, instead of where the engine sent it.
--
-- reads: baseline_allocations, item_states
-- writes: jobs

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

update jobs set
    partner_id = coalesce(chosen.partner_id, item_states.partner_id),
    material_at = null
from item_states
left join chosen using (project_id, item_id, family)
where
    jobs.family = item_states.family
    and jobs.project_id = item_states.project_id
    and jobs.item_id = item_states.item_id
    and item_states.state = 'open';
