-- night_items: the known items as this night is to see them. A live night takes them as they are,
-- and measures the coming ones too.
-- A backfill hands the engine those released from $placing_from on (of $project_id, if there is
-- one). Every other item is where it really was, and one whose shop is not known is left out.
--
-- reads: described_items, known_items, real_shops
-- writes: night_items

create or replace temp table night_items as
with traced as (
    select
        known_items.* replace (
            coalesce(
                known_items.historical_partner_id, known_items.partner_id, real_shops.partner_id
            ) as historical_partner_id,
            coalesce(
                known_items.historical_painter_id, known_items.painter_id, real_shops.painter_id
            ) as historical_painter_id
        ),
        known_items.release_date >= $placing_from
        and project_id = coalesce($project_id, project_id) as is_handed_over
    from known_items
    left join real_shops using (project_id, item_id)
    where $as_recorded
)

select * from described_items
where not $as_recorded
union all by name
select
    * exclude (is_handed_over) replace (
        if(is_handed_over, null, historical_partner_id) as partner_id,
        if(is_handed_over, null, historical_painter_id) as painter_id,
        needs_painting and (not $painting or is_handed_over or historical_painter_id is not null)
            as needs_painting
    )
from traced
where is_handed_over or historical_partner_id is not null;
