"""Bringing rows of a published table up to date."""

from dataclasses import dataclass, replace

import polars as pl
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from yardload.tasks.warehouse.tables import as_table, select

Digests = pl.DataFrame  # of a table's rows: rowid, digest


@dataclass(frozen=True)
class Span:
    """Some rows and columns of a table, or all of them."""

    table: str
    condition: str = "true"
    columns: str = "*"

    def where(self, condition: str) -> "Span":
        return replace(self, condition=f"{self.condition} and {condition}")

    @property
    def digest(self) -> str:
        """SQL for a row's hash. Twice, as DuckDB joins columns in a way that a sum could undo."""
        return f"hash(hash(*columns({self.columns})))"

    def __str__(self) -> str:
        return f"{self.table} where {self.condition}"


def insert_all(
    warehouse: DuckDBPyConnection, source: Span, results: DuckDBPyConnection, copy: Span
) -> None:
    _insert(warehouse.sql(f"select {source.columns} from {source}"), results, copy)


def replace_all(
    warehouse: DuckDBPyConnection, source: Span, results: DuckDBPyConnection, copy: Span
) -> None:
    results.execute(f"delete from {copy}")
    insert_all(warehouse, source, results, copy)


def replace_differing(
    warehouse: DuckDBPyConnection, source: Span, results: DuckDBPyConnection, copy: Span
) -> None:
    """The same outcome as `replace_all`, and quicker where most of many rows are unchanged."""
    stale, missing = _differing(_digests(results, copy), _digests(warehouse, source))
    picked = "rowid in (from picked)"
    if stale.height:
        with as_table(results, "picked", stale.select("rowid")):
            results.execute(f"delete from {copy.where(picked)}")
    if missing.height:
        with as_table(warehouse, "picked", missing.select("rowid")):
            query = f"select {source.columns} from {source.where(picked)} order by rowid"
            _insert(warehouse.sql(query), results, copy)


def _insert(rows: DuckDBPyRelation, results: DuckDBPyConnection, copy: Span) -> None:
    # Through Arrow: a transaction cannot write to two databases.
    results.register("incoming", rows.to_arrow_table())
    results.execute(f"insert into {copy.table} from incoming")


def _digests(db: DuckDBPyConnection, span: Span) -> Digests:
    return select(db, f"select rowid, {span.digest} as digest from {span}")


def _differing(held: Digests, wanted: Digests) -> tuple[Digests, Digests]:
    """The rows to take out of `held`, and those of `wanted` to put in."""
    stale, missing = _without(held, wanted), _without(wanted, held)
    if _total(held) - _total(stale) != _total(wanted) - _total(missing):
        return held, wanted  # a row occurs more often on one side
    return stale, missing


def _without(rows: Digests, others: Digests) -> Digests:
    return rows.join(others, "digest", "anti")


def _total(rows: Digests) -> int:
    return int(rows["digest"].cast(pl.Int128).sum())
