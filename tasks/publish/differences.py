"""Bringing published tables up to date, by replacing just the rows that differ.

Both sides are digested row by row. No writer has to say what it touched, so none can forget to.
"""

from dataclasses import dataclass
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.warehouse.tables import as_table, select

Digests = pl.DataFrame  # of a table's rows: rowid, digest


@dataclass(frozen=True)
class Span:
    """A table's rows from a night on, or all of them."""

    table: str
    since: date | None = None

    def __str__(self) -> str:
        condition = f"run_date >= date '{self.since}'" if self.since else "true"
        return f"{self.table} where {condition}"


def level(warehouse: DuckDBPyConnection, results: DuckDBPyConnection, spans: list[Span]) -> None:
    """Make these rows of the results those of the warehouse."""
    for span, wanted, held in zip(
        spans, _digests(warehouse, spans), _digests(results, spans), strict=True
    ):
        stale, missing = _differing(held, wanted)
        picked = f"from {span} and rowid in (from picked)"
        if stale.height:
            with as_table(results, "picked", stale.select("rowid")):
                results.execute(f"delete {picked}")
        if missing.height:
            # Through Arrow: a transaction cannot write to two databases.
            with as_table(warehouse, "picked", missing.select("rowid")):
                rows = f"{picked} order by rowid" if held.height else f"from {span}"
                results.register("incoming", warehouse.sql(rows).to_arrow_table())
            results.execute(f"insert into {span.table} from incoming")


def row_counts(db: DuckDBPyConnection, tables: list[str]) -> dict[str, int]:
    counts = " union all ".join(f"select '{table}', count(*) from {table}" for table in tables)
    return dict(db.execute(counts).fetchall())


def _digests(db: DuckDBPyConnection, spans: list[Span]) -> list[Digests]:
    if not spans:
        return []
    # Hashed twice, because DuckDB joins the columns' hashes in a way that a sum could undo.
    query = " union all ".join(
        f"select {number} as span, rowid, hash(hash(*columns(*))) as digest from {span}"
        for number, span in enumerate(spans)
    )
    rows = select(db, query)
    by_span = rows.partition_by("span", as_dict=True)
    return [by_span.get((number,), rows.clear()) for number in range(len(spans))]


def _differing(held: Digests, wanted: Digests) -> tuple[Digests, Digests]:
    """The rows to take out of `held`, and those of `wanted` to put in."""
    if _total(held) == _total(wanted):
        return held.clear(), wanted.clear()
    stale, missing = _without(held, wanted), _without(wanted, held)
    if _total(held) - _total(stale) != _total(wanted) - _total(missing):
        return held, wanted  # a row occurs more often on one side
    return stale, missing


def _without(rows: Digests, others: Digests) -> Digests:
    return rows.join(others, "digest", "anti")


def _total(rows: Digests) -> int:
    return int(rows["digest"].cast(pl.Int128).sum())
