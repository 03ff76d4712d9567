"""An analyst's query of results.duckdb, and its answer as text."""

import csv
import io
import json
import math
from collections.abc import Iterator
from decimal import Decimal

import duckdb
import polars as pl

from yardload.tasks.errors import UsageError
from yardload.tasks.publish.results import open_results
from yardload.tasks.yard import Yard

FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")


def ask(yard: Yard, statement: str) -> pl.DataFrame:
    with open_results(yard, alone=True) as db:
        try:
            rows = db.sql(statement)
            if rows is None:
                return pl.DataFrame()
            answer: pl.DataFrame = rows.project(", ".join(_readable_columns(rows))).pl()
            return answer
        except duckdb.Error as error:
            raise UsageError(f"The query failed. {error}") from error


def _readable_columns(rows: duckdb.DuckDBPyRelation) -> Iterator[str]:
    """Each column by its position, and as text if Polars has no type for it."""
    for position, (name, kind) in enumerate(zip(rows.columns, rows.types, strict=True), 1):
        cast = "::varchar" if kind.id in ("interval", "bit", "union") else ""
        alias = name.replace('"', '""')
        yield f'#{position}{cast} as "{alias}"'


def as_csv(rows: pl.DataFrame) -> str:
    """CSV in which no text is taken for a formula: such text gets a leading apostrophe."""

    def cell(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_SIGNS) else value

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(map(cell, row) for row in (rows.columns, *rows.iter_rows()))
    return text.getvalue()


def as_json(rows: pl.DataFrame) -> str:
    def plain(value: object) -> object:
        if isinstance(value, Decimal):
            return int(value) if value == int(value) else float(value)
        return None if isinstance(value, float) and not math.isfinite(value) else value

    records = [{name: plain(value) for name, value in row.items()} for row in rows.to_dicts()]
    return json.dumps(records, indent=2, default=str, ensure_ascii=False)
