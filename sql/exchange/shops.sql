-- Each shop that is in partners or still has a list, with how far that list has come.
--
-- reads: receipts, shop_contacts, shop_lists

with lists as (
    select
        partner_id,
        max(version) as version
    from shop_lists
    group by partner_id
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
