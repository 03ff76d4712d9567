"""A shop with a new code, and shops that merge, keep their work and their record."""

import re

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import either
from yardload.tasks.ingest.problems import row_by_row
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values.text import loose
from yardload.tasks.warehouse.tables import NIGHT_TABLES, select

# Each column that names a shop. Receipts stay behind, so the new code is sent its list, and so do
# the lists of shops.
_COLUMNS = """
    select table_name, column_name
    from duckdb_columns()
    semi join duckdb_tables() using (table_oid)
    where database_name = current_database() and schema_name = 'main' and data_type = 'VARCHAR'
        and (regexp_matches(column_name, '(partner|painter|maker)_id$')
            or column_name in ('from', 'to', 'material_at'))
        and table_name not in ('input_partners', 'input_successors', 'receipts', 'shop_contacts')
"""
# That list must not call new what the shop has been told already, or it may make the work twice.
_NO_NEWS = """
    update shop_lists set change = 'held', changes = []
    where partner_id = ? and change != 'cancelled'
        and coalesce(sent_at, acknowledged_at) is not null
"""
# A night's rows of these are about one shop each, and cannot be added up.
_BY_SHOP = {*NIGHT_TABLES} - {"warnings"}


def successors(db: DuckDBPyConnection, partners: list[Table]) -> dict[str, str]:
    """For each former code, today's: by partners, the planner's answers and earlier nights."""
    named = [row for table in partners for row in table.good_rows["partner_id", "former_id"].rows()]
    listed = {loose(shop) for shop, _ in named}
    pairs = db.execute(
        "select former_id, partner_id from input_successors union all"
        " select remark, partner_id from answers where (kind, verdict) = ('new_code', 'accepted')"
    ).fetchall()
    pairs += [(old.strip(), new) for new, olds in named for old in re.split("[,;]", olds or "")]
    for table in partners:
        kept = [
            olds
            for new, olds in named
            if olds and {*map(loose, re.split("[,;]", olds))} & listed - {loose(new)}
        ]
        cause = Message("this shop is still in partners, so both stay")
        remedy = Message("remove its own row if it has been taken over")
        table.report(pl.col("former_id").is_in(kept), "former_id", cause, remedy, "warning")
    next_code = {loose(old): new for old, new in pairs if old and loose(old) not in listed}
    for _ in pairs:  # a shop may have changed its code more than once
        pairs = [(old, next_code.get(loose(new), new)) for old, new in pairs]
    return {old: new for old, new in pairs if loose(old) in next_code and loose(new) in listed}


def hand_over(db: DuckDBPyConnection, successor: dict[str, str]) -> int:
    """Put the new codes in all that is stored. Returns how many shops that was done for now."""
    if not successor:
        return 0
    known = select(db, "select distinct partner_id from input_partners")["partner_id"]
    stored = {loose(shop): shop for shop in known}
    done = db.execute("select former_id, partner_id from input_successors").fetchall()
    pairs = {(stored[loose(old)], new) for old, new in successor.items() if loose(old) in stored}
    for old, new in (fresh := sorted(pairs - {*done})):
        db.execute(_NO_NEWS, [old])
        for table, column in db.execute(_COLUMNS).fetchall():
            change = f'update "{table}" set "{column}" = $new where "{column}" = $old'
            if table in _BY_SHOP:
                change += (
                    f' and run_date not in (select run_date from {table} where "{column}" = $new)'
                )
            db.execute(change, {"old": old, "new": new})
        db.execute("insert into input_successors values (?, ?)", [old, new])
    if fresh:
        sql.run(db, "ingest/merged_orders")
    return len(fresh)


def remark_on_newcomers(
    db: DuckDBPyConnection,
    partners: list[Table],
    capabilities: list[Table],
    formers: dict[str, str],
) -> None:
    """Ask whether a new shop is one that has just gone, and say if nothing limits what it gets."""
    last = select(
        db,
        "select distinct partner_id, family from partner_capacities"
        " where run_date = (select max(run_date) from partner_capacities)",
    )
    if last.is_empty() or not partners:
        return
    listed = [shop for table in partners for shop in table.good_rows["partner_id"]]
    gone = last.filter(~pl.col("partner_id").is_in([*listed, *formers])).sort("partner_id")
    is_new = ~pl.col("partner_id").is_in([*last["partner_id"], *formers.values()])
    described = [shop for table in capabilities for shop in table.good_rows["partner_id"]]
    for table in partners:
        for (family,), shops in gone.group_by("family", maintain_order=True):
            olds = either(shops["partner_id"].head(3).to_list())
            cause = row_by_row(
                "{new} is new and {old} has gone, so it may be the same shop",
                new=pl.col("partner_id"),
                old=olds,
            )
            remedy = Message("if so, give the old code in a column former_id, or say so on Orders")
            table.report(
                is_new & (pl.col("family") == family), "partner_id", cause, remedy, "warning"
            )
        if described:
            cause_of_doubt = Message(
                "this new shop has no row in capabilities, so it may be given anything"
            )
            is_unlimited = (
                is_new & ~pl.col("partner_id").is_in(described) & (pl.col("family") != "paint")
            )
            table.report(
                is_unlimited,
                "partner_id",
                cause_of_doubt,
                Message("list what it can make"),
                "warning",
            )
