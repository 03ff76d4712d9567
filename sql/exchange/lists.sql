-- What each shop has been issued, line by line, and whether that has reached it. A line gets a new
-- version when its terms change, so an amended line needs a new acknowledgement and the others
-- keep theirs.
--
-- reads: active_items, jobs, known_partners, order_changes, receipts, sent_orders, shop_lists
-- writes: amended_lines, jobs, shop_contacts, shop_lists

delete from shop_contacts;

insert into shop_contacts by name
select
    partner_id,
    max(name) as name,
    max(email) as email,
    max(case
        when regexp_matches(language, '^(ko|kr|한국|한글|국문)', 'i') then 'ko'
        when regexp_matches(language, '^(en|영어|영문)', 'i') then 'en'
    end) as language
from known_partners
group by partner_id
order by partner_id;

create or replace temp table amended_lines as
with told as (
    select
        family,
        partner_id,
        project_id,
        item_id,
        arg_max(changes, issued_at) as changes
    from order_changes
    semi join active_items using (project_id, item_id)
    where issued_at is not null
    group by family, partner_id, project_id, item_id
),

listed_jobs as (
    select
        family,
        project_id,
        item_id,
        is_open
    from jobs
),

versions as (
    select version from shop_lists
    union all
    select version from receipts
),

compared as (
    select
        family,
        partner_id,
        project_id,
        item_id,
        sent_orders.terms,
        sent_orders.is_assumed,
        told.changes,
        shop_lists.change as last_change,
        shop_lists.changes as last_changes,
        coalesce(shop_lists.sent_at, shop_lists.acknowledged_at) is null as is_last_unseen,
        md5(coalesce(sent_orders.terms::varchar, '')) as digest
    from sent_orders
    semi join active_items using (project_id, item_id)
    inner join listed_jobs using (family, project_id, item_id)
    left join shop_lists using (family, partner_id, project_id, item_id)
    left join told using (family, partner_id, project_id, item_id)
    where
        digest is distinct from shop_lists.terms_digest
        and (shop_lists.item_id is not null or listed_jobs.is_open and terms is not null)
)

select
    family,
    partner_id,
    project_id,
    item_id,
    digest as terms_digest,
    $night as run_date,
    terms['due_date']::date as due_date,
    terms['revision'] as revision,
    (select coalesce(max(versions.version), 0) + 1 from versions) as version,
    coalesce(terms['state'] = 'on_hold', false) as is_on_hold,
    case
        when terms is null then 'cancelled'
        when last_change is null and is_assumed then 'held'
        when coalesce(last_change, 'cancelled') = 'cancelled' then 'new'
        when last_change = 'new' and is_last_unseen then 'new'
        else 'changed'
    end as change,
    coalesce(list_concat(if(is_last_unseen, last_changes, []), changes), []) as changes
from compared;

delete from shop_lists
where (family, partner_id, project_id, item_id) not in (
    select (sent_orders.family, sent_orders.partner_id, sent_orders.project_id, sent_orders.item_id)
    from sent_orders
    semi join active_items using (project_id, item_id)
    anti join amended_lines using (family, partner_id, project_id, item_id)
);

insert into shop_lists by name
select * from amended_lines
order by partner_id, family, project_id, item_id;

update shop_lists set sent_at = covered.sent_at, acknowledged_at = covered.acknowledged_at
from (
    select
        lists.partner_id,
        lists.version,
        min(receipts.received_at) filter (where receipts.kind = 'sent') as sent_at,
        min(receipts.received_at) filter (where receipts.kind = 'acknowledged') as acknowledged_at
    from (select distinct columns('^(partner_id|version)$') from shop_lists) as lists
    inner join receipts
        on lists.partner_id = receipts.partner_id and lists.version <= receipts.version
    group by lists.partner_id, lists.version
) as covered
where shop_lists.partner_id = covered.partner_id and shop_lists.version = covered.version;

update jobs set sent_at = shop_lists.sent_at, acknowledged_at = shop_lists.acknowledged_at
from shop_lists
where
    jobs.family = shop_lists.family
    and jobs.partner_id = shop_lists.partner_id
    and jobs.project_id = shop_lists.project_id
    and jobs.item_id = shop_lists.item_id
    and shop_lists.change != 'cancelled';
