"""Storing the kinds whose current files are the whole truth: one snapshot for each change."""

from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.vocabulary.kinds import Kind
from yardload.tasks.warehouse.tables import append, select


def store_snapshot(db: DuckDBPyConnection, kind: Kind, tables: list[Table], night: date) -> None:
    """Replace this night's snapshot. None is kept if the one before says the same."""
    name = f"input_{kind.name}"
    taken = db.execute("select snapshot from input_snapshots where kind = ?", [kind.name])
    nights = {snapshot for (snapshot,) in taken.fetchall()}
    if night in nights:
        db.execute(f"delete from {name} where snapshot = ?", [night])
        db.execute(
            "delete from input_snapshots where kind = ? and snapshot = ?", [kind.name, night]
        )
    earlier = max(nights - {night}, default=None)
    before = select(db, f"select * exclude (snapshot) from {name} where snapshot = ?", earlier)
    now = (
        _rows(kind, tables).select(before.columns).cast(before.schema) if tables else before.clear()
    )
    if earlier and now.sort("file", "row").equals(before.sort("file", "row")):
        return
    db.execute("insert into input_snapshots values (?, ?)", [kind.name, night])
    append(db, name, now, snapshot=night)


def _rows(kind: Kind, tables: list[Table]) -> pl.DataFrame:
    """The rows of all the tables, oldest file first. Of two with one key the later counts."""
    rows = pl.concat(table.good_rows.with_columns(file=pl.lit(table.file)) for table in tables)
    if not kind.key:
        return rows
    is_last = pl.struct(kind.key).is_last_distinct()
    for table in tables:
        overruled = rows.filter(~is_last & (pl.col("file") == table.file))["row"]
        table.report(
            pl.col("row").is_in(overruled.implode()),
            kind.required[0][0],
            Message("a newer file has a row with the same key, which is the one read"),
            Message("keep one file of {kind} in the inbox", kind=kind.name),
            "warning",
        )
    return rows.filter(is_last)
