-- decided: what people have decided about each job by $night, besides its allocation.
--
-- reads: decisions, holds, items_in_sight
-- writes: decided

create or replace temp table decided as
with moves as (
    select
        project_id,
        item_id,
        family = $paint_family as is_painting,
        max(run_date) as handed_on,
        list("from") filter (where action in ('move', 'rescue', 'refuse')) as left_shops
    from decisions
    semi join items_in_sight using (project_id, item_id)
    where
        action in ('move', 'rescue', 'refuse', 'issue', 'release')
        and undone_by is null
        and run_date <= $night
    group by project_id, item_id, is_painting
),

latest_holds as (
    select * from holds
    where run_date <= $night
    qualify
        change_id = max(change_id) over (partition by project_id, item_id, is_painting)
)

select
    project_id,
    item_id,
    is_painting,
    moves.handed_on,
    moves.left_shops,
    latest_holds.is_held,
    latest_holds.run_date as hold_decided_on,
    latest_holds.reason as hold_reason,
    latest_holds.change_id as hold_change_id
from moves
full join latest_holds using (project_id, item_id, is_painting);
