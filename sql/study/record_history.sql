-- real_shops: the shop that really made each item, as far as the yard knows by the study's end.
-- The live decisions then go from this copy, since the study makes its own.
--
-- reads: allocations, known_items
-- writes: allocations, allocations_before, decisions, forecast_models, holds, jobs, night_closures,
--     open_work, real_shops, refusals, withdrawn_allocations

insert into real_shops by name
with painting as (
    select * from allocations
    where is_painting
),

making as (
    select * from allocations
    where not is_painting
)

select
    project_id,
    item_id,
    coalesce(known_items.historical_partner_id, known_items.partner_id, making.partner_id)
        as partner_id,
    coalesce(known_items.historical_painter_id, known_items.painter_id, painting.partner_id)
        as painter_id
from known_items
left join making using (project_id, item_id)
left join painting using (project_id, item_id);

delete from allocations;
delete from withdrawn_allocations;
delete from allocations_before;
delete from decisions;
delete from open_work;
delete from jobs;
delete from holds;
delete from refusals;
delete from forecast_models;
delete from night_closures;
