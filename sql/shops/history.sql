-- shop_jobs and shop_messages: what the shops have held and reported lately, as tasks/shops reads
-- it. Days count from $night; what has not happened happens on day infinity.
--
-- reads: item_states, jobs, known_partners, reports
-- writes: held_lately, shop_jobs, shop_messages, shop_numbers

create or replace temp table shop_numbers as
select
    family,
    partner_id,
    capacity_per_day as declared,
    row_number() over (partition by family order by partner_id) - 1 as shop
from known_partners;

create or replace temp table held_lately as
select
    item_states.family,
    item_states.project_id,
    item_states.item_id,
    item_states.partner_id,
    item_states.work,
    item_states.urgency,
    item_states.due_date,
    item_states.shipped_on,
    item_states.done_share,
    item_states.stage_on,
    item_states.last_report_date,
    shop_numbers.shop,
    greatest(
        item_states.start_date + if(jobs.is_painting, coalesce(jobs.transit_days, 0), 0),
        item_states.handed_on
    ) as given_on
from item_states
inner join jobs using (project_id, item_id, is_painting)
inner join shop_numbers
    on
        item_states.family = shop_numbers.family
        and item_states.credited_partner_id = shop_numbers.partner_id
where
    item_states.shop_reports
    and item_states.work > 0
    and (
        item_states.state = 'open'
        and not (item_states.is_unsent or item_states.lacks_material)
        or item_states.state = 'shipped' and item_states.shipped_on >= $night - $pace_days
    );

-- A list that is sent again every day says nothing new.
create or replace temp table shop_messages as
select
    family,
    project_id,
    item_id,
    held_lately.shop,
    reports.done_share,
    min(reports.report_date) - $night as sent,
    min(reports.happened_on) - $night as happened
from reports
inner join held_lately using (family, project_id, item_id)
where reports.done_share is not null
group by family, project_id, item_id, held_lately.shop, reports.done_share;

create or replace temp table shop_jobs as
with signs as (
    select
        family,
        project_id,
        item_id,
        -- Whatever is left after welding is testing and packing, and does not queue for welders.
        greatest($welded, 0.8) as over_from,
        min(happened) filter (where done_share < over_from) as started,
        min(happened) filter (where done_share >= over_from) as ended,
        min(min(sent)) over (partition by family, shop) as first_sent
    from shop_messages
    group by family, project_id, item_id, shop
),

counted as (
    select
        held_lately.*,
        signs.started,
        signs.first_sent,
        held_lately.shipped_on - $night as shipped,
        case
            when held_lately.done_share < signs.over_from then null -- it is being reworked
            when held_lately.shipped_on is null then signs.ended
            when signs.ended < shipped then signs.ended
        end as worked
    from held_lately
    left join signs using (family, project_id, item_id)
)

select
    family,
    project_id,
    item_id,
    partner_id,
    shop,
    work,
    list_position(['normal', 'quasi_urgent', 'urgent'], urgency) - 1 as urgency,
    (given_on - $night)::double as given,
    (due_date - $night)::double as due,
    coalesce(started::double, 'infinity') as started,
    coalesce(worked::double, 'infinity') as worked,
    coalesce(shipped::double, 'infinity') as shipped,
    coalesce(done_share, 0) as done_share,
    coalesce((stage_on - $night)::double, 'infinity') as stage_on,
    done_share is not null and (last_report_date >= $night or stage_on >= $night - 1) as is_fresh
from counted
-- A shop's first list may give all that it ever shipped the date of the list.
qualify
    not coalesce(shipped = first_sent, false)
    or count(*) over (partition by family, shop, shipped) < $minimum_items;
