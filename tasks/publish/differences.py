"""Bringing rows of a published table up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.warehouse.tables import as_table, select

Digests = pl.DataFrame  # of a table's rows: rowid, digest

_FEW_ROWS = 5_000  # sooner replaced than compared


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


@dataclass(frozen=True)
class Outdated:
    """Rows of a published table that are no longer those of the warehouse."""

    source: Span
    copy: Span
    held_rows: int
    wanted_rows: int

    @property
    def is_large(self) -> bool:
        return min(self.held_rows, self.wanted_rows) > _FEW_ROWS


def bring_up_to_date(
    warehouse: DuckDBPyConnection, results: DuckDBPyConnection, it: Outdated
) -> None:
    """Replace the outdated rows; of many, only those that differ."""
    stale = missing = None
    if it.is_large:
        stale, missing = _differing(_digests(results, it.copy), _digests(warehouse, it.source))
    with _only(warehouse, it.source, missing) as source:
        order = "order by rowid" if it.is_large else ""  # picking rows shuffles them
        rows = warehouse.sql(f"select {source.columns} from {source} {order}").to_arrow_table()
    if it.held_rows:
        with _only(results, it.copy, stale) as copy:
            results.execute(f"delete from {copy}")
    # Through Arrow: a transaction cannot write to two databases.
    results.register("incoming", rows)
    results.execute(f"insert into {it.copy.table} from incoming")


@contextmanager
def _only(db: DuckDBPyConnection, span: Span, picked: Digests | None) -> Iterator[Span]:
    if picked is None:
        yield span
    else:
        with as_table(db, "picked", picked.select("rowid")):
            yield span.where("rowid in (from picked)")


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
