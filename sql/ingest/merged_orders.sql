-- Of two shops that have merged, both may have had an order for one job. The later one stands.
--
-- reads: sent_orders, shop_lists
-- writes: sent_orders, shop_lists

delete from sent_orders
where rowid not in (
    select arg_max(kept.rowid, (kept.terms is not null, kept.rowid))
    from sent_orders as kept
    group by kept.family, kept.partner_id, kept.project_id, kept.item_id
);

delete from shop_lists
where rowid not in (
    select arg_max(kept.rowid, (kept.change != 'cancelled', kept.version))
    from shop_lists as kept
    group by kept.family, kept.partner_id, kept.project_id, kept.item_id
);
