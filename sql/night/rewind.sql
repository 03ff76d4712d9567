-- Take back what was decided automatically from $night on, so that the night can be run (again).
--
-- reads: allocations, known_progress, withdrawn_allocations
-- writes: allocations, night_eligibility, presumed_work, withdrawn_allocations

delete from presumed_work;

delete from night_eligibility;

delete from allocations
where
    run_date > $night
    or (
        run_date = $night
        and change_id is null
        and issued_at is null
        -- A shop that reports on an item has taken it in hand.
        and (project_id, item_id, partner_id) not in (
            select (known_progress.project_id, known_progress.item_id, known_progress.partner_id)
            from known_progress
            where known_progress.partner_id is not null
        )
    );

insert into allocations by name
select * exclude (withdrawn_on, withdrawn_because)
from withdrawn_allocations
anti join allocations using (project_id, item_id, is_painting)
where withdrawn_on >= $night and run_date <= $night
qualify row_number() over (partition by project_id, item_id, is_painting order by withdrawn_on) = 1;

delete from withdrawn_allocations as withdrawn
where
    withdrawn.withdrawn_on >= $night
    and exists (
        select 1
        from allocations
        where
            allocations.project_id = withdrawn.project_id
            and allocations.item_id = withdrawn.item_id
            and allocations.is_painting = withdrawn.is_painting
            and allocations.run_date = withdrawn.run_date
    );
