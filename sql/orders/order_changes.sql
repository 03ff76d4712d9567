-- The active_items get their pending order_changes anew: what each shop holds, less what it was
-- last sent.
--
-- reads: active_items, jobs, sent_orders
-- writes: order_changes, sent_orders

-- The inputs may say that work which came placed is at another shop after all.
delete from sent_orders
using jobs
where
    sent_orders.is_assumed
    and sent_orders.family = jobs.family
    and sent_orders.project_id = jobs.project_id
    and sent_orders.item_id = jobs.item_id
    and jobs.partner_id = jobs.given_partner_id
    and sent_orders.partner_id != jobs.partner_id;

-- A shop has the order for work that came placed there, or that it has started.
insert into sent_orders by name
select
    jobs.family,
    jobs.partner_id,
    jobs.project_id,
    jobs.item_id,
    order_terms(jobs) as terms,
    true as is_assumed
from jobs
semi join active_items using (project_id, item_id)
anti join sent_orders using (family, partner_id, project_id, item_id)
where
    jobs.is_open
    and jobs.partner_id is not null
    and (jobs.issued_at is not null or jobs.done_share is not null);

delete from order_changes
using active_items
where
    order_changes.issued_at is null
    and order_changes.project_id = active_items.project_id
    and order_changes.item_id = active_items.item_id;

insert into order_changes by name
with held as (
    select
        jobs.family,
        jobs.partner_id,
        jobs.project_id,
        jobs.item_id,
        sent_orders.terms as sent,
        if(sent_orders.terms is null, null, order_terms(jobs)) as terms
    from jobs
    semi join active_items using (project_id, item_id)
    left join sent_orders using (family, partner_id, project_id, item_id)
    where jobs.is_open and jobs.partner_id is not null
),

differences as (
    select
        * exclude (sent, terms),
        if(sent is null, 'new', 'changed') as change,
        coalesce([
            { 'term': term, 'old': sent[term], 'new': terms[term] }
            for term in map_keys(sent)
            if sent[term] is distinct from terms[term]
        ], []) as changes
    from held
    where sent is null or sent != terms
    union all by name
    select
        sent_orders.* exclude (terms, is_assumed),
        'cancelled' as change,
        [] as changes
    from sent_orders
    semi join active_items using (project_id, item_id)
    left join jobs using (family, project_id, item_id)
    where
        sent_orders.terms is not null
        and (jobs.state = 'cancelled' or jobs.partner_id is distinct from sent_orders.partner_id)
)

select
    *,
    $night as run_date,
    nullif(array_to_string([in_words(edit) for edit in changes], ', '), '') as detail
from differences
where change != 'changed' or len(changes) > 0
order by family, partner_id, project_id, item_id;
