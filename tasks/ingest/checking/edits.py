"""Cells that were changed in a workbook of Yardload's own, although nothing can come of it."""

from dataclasses import replace
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.checking.links import KEY
from yardload.tasks.ingest.problems import Severity, problems_at, row_by_row
from yardload.tasks.ingest.tables.layout import lay_out
from yardload.tasks.ingest.tables.reader import TableReader
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.settings import Settings
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.vocabulary.kinds import ITEMS
from yardload.tasks.warehouse.tables import as_table

# Yardload's workbooks do not follow the settings that are there for the yard's files.
_AS_WRITTEN = Settings(inputs=InputSettings(size_unit="inch"))
_ROUNDING = 0.051


def name_edits(
    db: DuckDBPyConnection, table: Table, lines: pl.DataFrame, night: date, severity: Severity
) -> None:
    """Report each term of an order that the item never had. `lines` has each row's key."""
    with as_table(db, "mentioned", lines.select(KEY)):
        ever: pl.DataFrame = sql.query(db, "ingest/terms_ever").pl()
    layout = lay_out(table.layout.header, ITEMS, _AS_WRITTEN.inputs)
    layout = replace(layout, sources={n: s for n, s in layout.sources.items() if n in ever})
    if ever.is_empty() or layout.missing:
        return
    sheet = TableReader(_AS_WRITTEN, night).table(table.file, table.grid, layout, beside=table)
    keys = lines.select(*KEY, "row").join(ever, on=KEY, how="semi")
    for term in (name for name in layout.sources if name not in KEY):
        pairs = keys.join(sheet.rows.select("row", now=term), on="row").join(ever, on=KEY)
        now, then = pl.col("now"), pl.col(term)
        is_same = (now - then).abs() <= _ROUNDING if ever[term].dtype.is_float() else now == then
        edited = (
            sheet.texts.select("row", value=term)
            .drop_nulls()
            .join(keys, on="row")
            .join(pairs.filter(is_same), on="row", how="anti")
        )
        table.found.append(
            problems_at(
                edited,
                severity,
                file=table.file,
                column=sheet.header(term),
                cause=row_by_row(
                    "this was changed for {item}, but cannot be changed here",
                    item=pl.col("item_id"),
                ),
                remedy=Message(
                    "put the old value back, and revise the list of items if the new one holds"
                ),
            )
        )
