-- decided: what people have decided about each job by $night, besides its allocation.
--
-- reads: active_items, decisions, holds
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
    semi join active_items using (project_id, item_id)
    where
        action in ('move', 'rescue', 'refuse', 'issue', 'release')
        and undone_by is null
        and run_date <= $night
    group by project_id, item_id, is_painting
),

-- A job that is moved there and back between two nights has gone nowhere.
nightly_moves as (
    select
        project_id,
        item_id,
        family = $paint_family as is_painting,
        run_date,
        coalesce(arg_min_null("from", change_id), '') as first_shop,
        arg_max_null("to", change_id) as last_shop
    from decisions
    semi join active_items using (project_id, item_id)
    where action in ('move', 'rescue', 'refuse') and undone_by is null and run_date <= $night
    group by project_id, item_id, is_painting, run_date
),

journeys as (
    select
        project_id,
        item_id,
        is_painting,
        max(run_date) filter (where run_date < $night and first_shop != last_shop) as moved_on,
        max(first_shop) filter (where run_date = $night) as left_tonight
    from nightly_moves
    group by project_id, item_id, is_painting
),

latest_holds as (
    select
        *,
        if(is_held and held_until <= $night, held_until, null) as ran_out_on
    from holds
    where run_date <= $night
    qualify
        change_id = max(change_id) over (partition by project_id, item_id, is_painting)
)

select
    project_id,
    item_id,
    is_painting,
    greatest(moves.handed_on, latest_holds.ran_out_on) as handed_on,
    moves.left_shops,
    journeys.moved_on,
    journeys.left_tonight, -- the shop that it had when the night was run; empty if none
    latest_holds.is_held and latest_holds.ran_out_on is null as is_held,
    latest_holds.held_until,
    latest_holds.run_date as hold_decided_on,
    latest_holds.reason as hold_reason,
    latest_holds.change_id as hold_change_id
from moves
left join journeys using (project_id, item_id, is_painting)
full join latest_holds using (project_id, item_id, is_painting);
