-- Floating-point sums depend on their order, and threads change the order. A difference in the last
-- digit would be enough to send the search another way, so the same inputs are summed sorted.

create or replace temp macro steady_sum(amount) as sum(amount order by amount);

-- One weld around a pipe. wall_ratio is the wall over the reference wall, or null if unknown.
create or replace temp macro weld_metres(outside_diameter_mm, wall_ratio) as
pi() * outside_diameter_mm / 1000 * greatest(wall_ratio, 1);

create or replace temp macro as_set(codes) as list_sort(list_distinct(coalesce(codes, [])));

create or replace temp macro clamp(amount, low, high) as least(greatest(amount, low), high);

-- Changes when a revision changes anything that decides which shops can make the item.
create or replace temp macro spec_digest(item) as left(md5((
    item.family, item.material, item.material_group, item.size, item.wall_mm, item.weight_kg,
    item.length_mm, item.weld_processes, item.weld_positions, item.needs_painting
)::varchar), 12);

-- Of a planner's word on a hold (a row of `decided`) and the latest report, the later one counts.
create or replace temp macro is_on_hold(decision, stage, news_on) as case
    when news_on <= decision.hold_decided_on or news_on is null
        then coalesce(decision.is_held, false)
    else stage is not distinct from 'on_hold'
end;

-- The shop that the inputs name for a job counts until a planner takes the job away from it.
create or replace temp macro unless_left(decision, shop) as
if(list_contains(decision.left_shops, shop), null, shop);

create or replace temp macro as_figure(amount) as regexp_replace(
    round(amount, greatest(3 - floor(log10(greatest(amount, 1e-9))), 0)::integer)::varchar,
    '\.0$',
    ''
);

-- What an order says of a job. When any of it changes, the shop has to be told.
create or replace temp macro order_terms(job) as map(
    [
        'revision', 'work', 'start_date', 'due_date', 'urgency', 'material', 'size', 'schedule',
        'shop_welds', 'quantity', 'weight_kg', 'state', 'painter_id', 'maker_id'
    ],
    [
        job.revision, as_figure(job.work),
        -- A painter's start is a forecast, and no term of its order.
        if(job.is_painting, null, job.start_date::varchar), job.due_date::varchar,
        job.urgency, job.material, as_figure(job.size), job.schedule, job.shop_welds::varchar,
        job.quantity::varchar, as_figure(job.weight_kg),
        if(job.state = 'on_hold', 'on_hold', 'issued'), job.painter_id, job.maker_id
    ]
);

create or replace temp macro in_words(edit) as
format('{} {} → {}', edit.term, coalesce(edit.old, 'none'), coalesce(edit.new, 'none'));

-- An id without what typing it again may change.
create or replace temp macro loosely(id) as
regexp_replace(upper(replace(id, ' ', '')), '^0+(\d+)$', '\1');
