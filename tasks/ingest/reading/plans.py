"""Reading a plan that a person made or changed."""

from datetime import date
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.checking.edits import name_edits
from yardload.tasks.ingest.problems import InputError, UnreadableError, errors_in, gathered, problem
from yardload.tasks.ingest.tables.layout import lay_out
from yardload.tasks.ingest.tables.reader import TableReader
from yardload.tasks.ingest.tables.shape import missing_columns
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values.text import fold
from yardload.tasks.settings import Settings
from yardload.tasks.vocabulary.kinds import PLAN


def read_plan(path: Path, settings: Settings) -> pl.DataFrame:
    """project_id, item_id, partner_id, reason, from_partner_id and row, as the file spells them.

    A workbook gives its sheet called plan, or else all that have both item_id and partner_id.
    """
    try:
        tables = _tables(path, settings)
    except UnreadableError as error:
        raise InputError(error.as_problem(path.name)) from None
    except OSError as error:
        cause = Message("the file cannot be opened ({cause})", cause=error.strerror)
        raise InputError(problem(str(path), "error", cause, Message("check the path"))) from None
    problems = errors_in(gathered(table.problems for table in tables))
    if problems.height:
        raise InputError(problems)
    return pl.concat(table.rows for table in tables).select(
        pl.col("project_id").replace("", None),
        "item_id",
        "partner_id",
        "reason",
        "from_partner_id",
        "row",
    )


def refuse_lost_edits(
    db: DuckDBPyConnection, path: Path, settings: Settings, rows: pl.DataFrame, night: date
) -> None:
    """Of a night's plan.xlsx only the shops can be imported. `rows` has each row's key."""
    table, *others = _tables(path, settings)
    if not others and "from_partner_id" in table.layout.sources:
        name_edits(db, table, rows, night, "error")
        if (edits := errors_in(table.problems)).height:
            raise InputError(edits, [Message("Nothing was saved.")])


def _tables(path: Path, settings: Settings) -> list[Table]:
    reader = TableReader(settings, date.min)  # a plan has no dates
    grids = [grid for grid in reader.grids(path) if not grid.hidden]
    sheets = [
        (grid, lay_out(header, PLAN, settings.inputs))
        for grid in [grid for grid in grids if fold(grid.sheet) == "plan"] or grids
        if (header := reader.vocabulary.find_header(grid))
    ]
    if not sheets:
        raise UnreadableError(
            Message("no row has the headers item_id and partner_id"), Message("add a header row")
        )
    complete = [(grid, layout) for grid, layout in sheets if not layout.missing]
    if not complete:
        nearest = min(sheets, key=lambda sheet: len(sheet[1].missing))
        raise InputError(gathered(missing_columns(path.name, *nearest)))
    return [
        reader.table(f"{path.name} [{grid.sheet}]" if complete[1:] else path.name, grid, layout)
        for grid, layout in complete
    ]
