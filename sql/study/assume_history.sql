-- Hand the engine the items released from $placing_from on (those of $project_id, if there is one).
-- Every other item is where it really was; one whose shop is not known is left out.
--
-- reads: history, known_items
-- writes: handed_over, known_items, known_progress

update known_items set
    historical_partner_id
    = coalesce(known_items.historical_partner_id, known_items.partner_id, history.partner_id),
    historical_painter_id
    = coalesce(known_items.historical_painter_id, known_items.painter_id, history.painter_id)
from history
where known_items.project_id = history.project_id and known_items.item_id = history.item_id;

create or replace temp table handed_over as
select
    project_id,
    item_id
from known_items
where release_date >= $placing_from and project_id = coalesce($project_id, project_id);

update known_items set
    partner_id = if((project_id, item_id) in (from handed_over), null, historical_partner_id),
    painter_id = if((project_id, item_id) in (from handed_over), null, historical_painter_id);

-- Painting that is not handed over, and whose painter is not known, is left out likewise.
update known_items set needs_painting = false
where $painting and painter_id is null and (project_id, item_id) not in (from handed_over);

delete from known_items
where partner_id is null and (project_id, item_id) not in (from handed_over);

-- Who reported says where an item really was, which must not override where the engine sends it.
update known_progress set partner_id = null;
