-- eligibility: for tonight's items, each shop's verdict. Items with the same verdicts form a
-- fit group, so the table stays small however many items there are.

create or replace temp table tonight_items as
with tonight as (
    select
        item_states.*,
        item_specs.spec_id
    from item_states
    left join item_specs using (project_id, item_id)
    where item_states.state = 'tonight'
),

windows as (
    select distinct
        start_date,
        due_date
    from tonight
),

closed_windows as (
    select
        windows.start_date,
        windows.due_date,
        list(start_day.partner_id order by start_day.partner_id) as closed_shops
    from windows
    inner join shop_days as start_day on windows.start_date = start_day.day
    inner join shop_days as due_day
        on start_day.partner_id = due_day.partner_id and windows.due_date = due_day.day
    where start_day.worked_before = due_day.worked_before
    group by windows.start_date, windows.due_date
)

select
    tonight.*,
    coalesce(closed_windows.closed_shops, []) as closed_shops
from tonight
left join closed_windows using (start_date, due_date);

create or replace temp table fit_groups as
with cases as (
    select distinct
        family,
        spec_id,
        closed_shops
    from tonight_items
),

verdicts as (
    select
        cases.family,
        cases.spec_id,
        cases.closed_shops,
        list({
            'partner_id': spec_fit.partner_id,
            'ruled_out_by': case
                when spec_fit.ruled_out_by is not null then spec_fit.ruled_out_by
                when list_contains(cases.closed_shops, spec_fit.partner_id) then 'closed'
                when shop_policies.blocked then 'blocked'
            end
        } order by spec_fit.partner_id) as verdicts
    from cases
    inner join spec_fit using (spec_id)
    inner join shop_policies using (family, partner_id)
    group by cases.family, cases.spec_id, cases.closed_shops
)

select
    *,
    dense_rank() over (order by family, verdicts) as fit_group
from verdicts;

insert into eligibility by name
select distinct
    $night as run_date,
    family,
    fit_group,
    struct_extract(unnest(verdicts), 'partner_id') as partner_id,
    struct_extract(unnest(verdicts), 'ruled_out_by') as ruled_out_by
from fit_groups;
