-- reports: all that stands of what has been reported, each with the share of the work it implies.
-- ranked_reports is the same for item_progress, with the order in which they count.
--
-- reads: active_items, attributed_progress, item_work, known_joints
-- writes: ranked_reports, reports

create or replace temp table ranked_reports as
with joint_states as (
    select
        *,
        -- A joint is done once it is welded.
        coalesce(percent_done / 100, case
            when stage in ('not_started', 'started', 'cut', 'cancelled') then 0
            when stage in ('fitted', 'rework') then least($fitted / nullif($welded, 0), 1)
            else 1
        end) as share
    from known_joints
    where coalesce(stage not in ('on_hold', 'refused'), percent_done is not null)
),

joint_steps as (
    select
        *,
        share - lag(share, 1, 0) over (
            partition by project_id, item_id, weld_id order by happened_on, share
        ) as gain
    from joint_states
),

joint_counts as (
    select
        project_id,
        item_id,
        greatest(count(distinct known_joints.weld_id), max(item_work.shop_welds)) as joints
    from known_joints
    inner join item_work using (project_id, item_id)
    where not item_work.is_painting
    group by project_id, item_id
),

joint_days as (
    select
        project_id,
        item_id,
        happened_on,
        max(partner_id) as partner_id,
        max(report_date) as report_date,
        max(read_on) as read_on,
        round(sum(steady_sum(gain)) over so_far / max(joints), 9) as share,
        lead(happened_on) over so_far is null as is_latest
    from joint_steps
    inner join joint_counts using (project_id, item_id)
    group by project_id, item_id, happened_on
    window so_far as (partition by project_id, item_id order by happened_on)
),

-- Reports on some of an item's pieces add up, stage by stage, until they cover them all.
counted as (
    select
        attributed_progress.*,
        item_work.quantity as all_pieces,
        greatest(
            sum(if(is_running_total, 0, pieces)) over so_far,
            max(if(is_running_total, pieces, 0)) over so_far
        ) as pieces_so_far
    from attributed_progress
    inner join item_work using (project_id, item_id)
    where not item_work.is_painting and pieces is not null
    window so_far as (
        partition by project_id, item_id, is_of_painter, stage, is_receipt order by counts_from
    )
),

parted as (
    select
        * exclude (all_pieces, pieces_so_far)
        replace (least(pieces_so_far, all_pieces) as pieces),
        case
            when stage in ('not_started', 'refused', 'on_hold') or stage is null then 1
            else least(pieces_so_far / all_pieces, 1)
        end as part
    from counted
    where pieces > 0
    union all by name
    select
        *,
        1 as part
    from attributed_progress
    where pieces is null or stage is null and pieces = 0
),

-- `parted.stage` is the stage as it was reported, and not the one that is worked out here.
-- noqa: disable=RF03
said as (
    select
        parted.project_id,
        parted.item_id,
        parted.partner_id,
        parted.report_date,
        parted.remark,
        parted.promised_date,
        parted.pieces,
        parted.version,
        -- A part says how much is done. It puts the item at no stage, and never takes it back.
        if(parted.part < 1, null, parted.stage) as stage,
        parted.is_stated and parted.part = 1 as is_stated,
        parted.stage in ('shipped', 'painted') as is_delivery,
        parted.is_receipt and parted.part = 1 as is_receipt,
        parted.is_of_painter,
        parted.counts_from,
        parted.read_on,
        coalesce(parted.event_date, parted.report_date) as happened_on,
        parted.part * case
            when parted.stage in ('shipped', 'painted', 'cancelled') then 1
            when parted.stage in ('not_started', 'refused') then null
            else coalesce(parted.percent_done / 100, case parted.stage
                when 'started' then $started
                when 'cut' then $cut
                when 'fitted' then $fitted
                when 'rework' then $fitted
                when 'welded' then $welded
                when 'inspected' then $inspected
            end)
        end as done_share
    from parted
    where parted.part = 1 or parted.stage is distinct from 'cancelled'
    union all by name
    select
        project_id,
        item_id,
        partner_id,
        report_date,
        read_on,
        happened_on,
        false as is_stated,
        false as is_of_painter,
        if(share >= 1, 'welded', 'started') as stage,
        -- The latest day sums up those before it.
        if(is_latest, happened_on, null) as counts_from,
        least(share, $welded) as done_share
    from joint_days
    where share > 0
)

select
    said.*,
    if(said.is_of_painter, 'paint', item_work.family) as family
from said
inner join item_work using (project_id, item_id)
where not item_work.is_painting;

delete from reports
using active_items
where active_items.project_id = reports.project_id and active_items.item_id = reports.item_id;

insert into reports by name
select
    * exclude (is_stated, is_of_painter, is_delivery, is_receipt, counts_from, read_on, version)
    replace (if(is_receipt, 'received', stage) as stage)
from ranked_reports;
