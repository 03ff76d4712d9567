"""Moving frames into and out of the warehouse's tables."""

from collections.abc import Iterator
from contextlib import contextmanager

import polars as pl
from duckdb import DuckDBPyConnection

# The tables in which each night has its own rows, besides runs and the allocations.
NIGHT_TABLES = (
    "input_problems",
    "warnings",
    "work_rates",
    "partner_capacities",
    "shop_habits",
    "eligibility",
    "unallocated",
    "partner_loads",
    "urgency_mix",
    "solves",
    "scorecards",
)


def select(db: DuckDBPyConnection, query: str, *values: object) -> pl.DataFrame:
    """The rows of a query, with `values` bound to its question marks."""
    rows: pl.DataFrame = db.sql(query, params=values).pl()
    return rows


@contextmanager
def as_table(db: DuckDBPyConnection, name: str, frame: pl.DataFrame) -> Iterator[None]:
    """Let SQL read `frame` under `name`."""
    db.register(name, frame)
    yield
    # Not in a `finally`: in a transaction that has failed, this would fail too and hide the cause.
    db.unregister(name)


def append(db: DuckDBPyConnection, table: str, rows: pl.DataFrame, **constants: object) -> None:
    """Insert `rows` by column name, each with the `constants` as further columns."""
    if rows.height:
        columns = {name: pl.lit(value) for name, value in constants.items()}
        with as_table(db, "appended", rows.with_columns(**columns)):
            db.execute(f"insert into {table} by name select * from appended")


def create_temporary(db: DuckDBPyConnection, table: str, rows: pl.DataFrame) -> None:
    with as_table(db, "appended", rows):
        db.execute(f"create or replace temp table {table} as select * from appended")
