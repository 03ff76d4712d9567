"""Bringing published tables up to date, by replacing just the rows that differ.

Both sides are digested row by row. No writer has to say what it touched, so none can forget to.
"""

from dataclasses import dataclass, replace
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.warehouse.tables import as_table, select

Digests = pl.DataFrame  # of a table's rows: rowid, digest


@dataclass(frozen=True)
class Span:
    """Some rows and columns of a table, or all of them."""

    table: str
    condition: str = "true"
    columns: str = "*"

    def since(self, night: date) -> "Span":
        return replace(self, condition=f"{self.condition} and run_date >= date '{night}'")

    def __str__(self) -> str:
        return f"{self.table} where {self.condition}"


def level(
    warehouse: DuckDBPyConnection, results: DuckDBPyConnection, sources: dict[Span, Span]
) -> None:
    """Make each span of the results hold the rows of its source in the warehouse."""
    digests = _digests(warehouse, list(sources.values())), _digests(results, list(sources))
    for (span, source), wanted, held in zip(sources.items(), *digests, strict=True):
        stale, missing = _differing(held, wanted)
        if stale.height:
            with as_table(results, "picked", stale.select("rowid")):
                results.execute(f"delete from {span} and rowid in (from picked)")
        if missing.height:
            # Through Arrow: a transaction cannot write to two databases.
            with as_table(warehouse, "picked", missing.select("rowid")):
                picked = "and rowid in (from picked) order by rowid" if held.height else ""
                rows = f"select {source.columns} from {source} {picked}"
                results.register("incoming", warehouse.sql(rows).to_arrow_table())
            results.execute(f"insert into {span.table} from incoming")


def row_counts(db: DuckDBPyConnection, spans: dict[str, Span]) -> dict[str, int]:
    counts = " union all ".join(f"select '{name}', count(*) from {spans[name]}" for name in spans)
    return dict(db.execute(counts).fetchall())


def _digests(db: DuckDBPyConnection, spans: list[Span]) -> list[Digests]:
    if not spans:
        return []
    # Hashed twice, because DuckDB joins the columns' hashes in a way that a sum could undo.
    query = " union all ".join(
        f"select {number} as span, rowid, hash(hash(*columns({span.columns}))) as digest"
        f" from {span}"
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
