-- Each shop that is in partners or still has a list, with how far that list has come.
--
-- reads: jobs, receipts, shop_contacts, shop_lists

with lists as (
    select
        shop_lists.partner_id,
        max(shop_lists.version) as version
    from shop_lists
    inner join jobs using (family, project_id, item_id)
    -- What has been finished meanwhile need be neither sent nor acknowledged.
    where shop_lists.change = 'cancelled' or jobs.is_open or jobs.state = 'cancelled'
    group by shop_lists.partner_id
),

seen as (
    select
        partner_id,
        max(version) as version
    from receipts
    where kind = 'acknowledged'
    group by partner_id
)

select
    partner_id,
    shop_contacts.name,
    shop_contacts.email,
    shop_contacts.language,
    coalesce(lists.version, 0) as version,
    coalesce(seen.version, 0) as acknowledged
from shop_contacts
full join lists using (partner_id)
left join seen using (partner_id)
order by partner_id;
