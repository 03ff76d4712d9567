-- Each spool that a drawing has ever had, as it was last drawn. Only those of these pipelines
-- come with their traits.
--
-- reads: input_spools

select
    project_id,
    pipeline,
    item_id,
    identifier,
    revision,
    precedence,
    known_until = '9999-12-31' as is_current,
    list_contains($pipelines::text[], pipeline) as is_wanted,
    if(is_wanted, part_traits, null) as part_traits,
    if(is_wanted, shape_traits, null) as shape_traits,
    if(is_wanted, point_traits, null) as point_traits
from input_spools
qualify row_number() over (partition by project_id, pipeline, item_id order by version desc) = 1
order by project_id, pipeline, item_id;
