-- The items of one package, released or coming, each with the dates of its last job. The item
-- that is expected last comes first, and those in hand come at the end.
--
-- reads: coming_jobs, item_outlook, jobs, latest_run, warnings

with released as (
    select
        project_id,
        item_id,
        any_value(family) filter (where not is_painting) as family,
        arg_min(state, (not is_open, is_painting)) as state,
        arg_min_null(partner_id, (not is_open, is_painting)) as partner_id,
        bool_or(is_open) as is_open,
        min(start_date) as start_date,
        max(coalesce(received_on, shipped_on, planned_due_date)) as in_hand_on,
        max(received_on) as received_on,
        bool_or(lacks_material) as lacks_material,
        max(material_date) filter (where lacks_material) as material_date,
        max(held_until) as held_until,
        bool_or((family, project_id, item_id) in (
            select (warnings.family, warnings.project_id, warnings.item_id)
            from warnings
            semi join latest_run using (run_date)
            where warnings.kind = 'refused'
        )) is true as is_refused
    from jobs
    where project_id = $project_id and package_id = $package_id and state != 'cancelled'
    group by project_id, item_id
),

dated as (
    select
        released.* exclude (in_hand_on) replace (
            if(item_outlook.days_late > 0, item_outlook.partner_id, released.partner_id)
                as partner_id
        ),
        item_outlook.cause_code,
        item_outlook.cause_stage,
        coalesce(item_outlook.expected_date, released.in_hand_on) as expected_date,
        coalesce(item_outlook.safe_date, released.in_hand_on) as safe_date
    from released
    left join item_outlook using (project_id, item_id)
    union all by name
    select
        project_id,
        item_id,
        any_value(family) filter (where not is_painting) as family,
        'unreleased' as state,
        true as is_open,
        min(start_date) as start_date,
        max(material_date) as material_date,
        false as lacks_material,
        false as is_refused,
        if(max(days_behind) > 0, 'no_capacity', 'unreleased') as cause_code,
        max(expected_date) as expected_date,
        max(expected_date) as safe_date
    from coming_jobs
    where project_id = $project_id and package_id = $package_id
    group by project_id, item_id
)

select * from dated
order by is_open desc, expected_date desc, safe_date desc, item_id asc;
