"""One file, column by column: what a person needs to see to judge how it is read."""

from contextlib import suppress
from dataclasses import dataclass

import polars as pl

from yardload.tasks.ingest.checking.rules import apply_rules
from yardload.tasks.ingest.problems import UnreadableError, errors_in
from yardload.tasks.ingest.reading.files import InboxFile
from yardload.tasks.ingest.tables.formats import TABLE_SUFFIXES
from yardload.tasks.ingest.tables.headers import Heading
from yardload.tasks.ingest.tables.reader import TableReader
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.onboarding.sheets import Columns, Sheet, sheets_of
from yardload.tasks.onboarding.trial import Trial
from yardload.tasks.vocabulary.kinds import ITEMS, KINDS, PROGRESS, WELDS
from yardload.tasks.vocabulary.spellings import WORDS

_KEY = pl.Schema({"project_id": pl.String(), "item_id": pl.String()})


@dataclass(frozen=True)
class SheetView:
    sheet: Sheet
    kind: str | None  # or `ignore`; None if nothing tells it
    columns: Columns
    rows: pl.DataFrame  # the good ones, as read
    also_read: dict[Heading, str]  # as progress, beside a list of items or welds
    unknown_words: dict[str, list[str]]  # by column


@dataclass(frozen=True)
class FileView:
    sheets: list[SheetView]
    totals: pl.DataFrame  # see sql/onboarding/totals.sql


def inspect(trial: Trial, file: InboxFile) -> FileView:
    reader, sheets, tables = TableReader(trial.settings, trial.night), [], []
    if file.path.suffix.lower() in TABLE_SUFFIXES:
        with suppress(UnreadableError, OSError):  # the trial's problems say why
            sheets = list(sheets_of(file, reader.grids(file.path), reader.inputs))
            tables = reader.read(file.path, file.file).tables
    for table in tables:
        if table.kind is not PROGRESS:  # whose rules turn a row into one for each of its dates
            apply_rules(table, trial.settings)
    views = [_view(trial, sheet, [t for t in tables if t.file == sheet.title]) for sheet in sheets]
    listed = [t.good_rows.select(*_KEY) for t in tables if t.kind in (ITEMS, WELDS)]
    return FileView(views, trial.totals(file.file, pl.concat([_KEY.to_frame(), *listed])))


def _view(trial: Trial, sheet: Sheet, tables: list[Table]) -> SheetView:
    inputs = trial.settings.inputs
    kind = sheet.kind(inputs)
    columns = sheet.columns(KINDS[kind], inputs) if kind and kind in KINDS else {}
    if not tables:
        return SheetView(sheet, kind, columns, pl.DataFrame(), {}, {})
    layout = tables[0].layout
    also_read = {s.headings[0]: name for t in tables[1:] for name, s in t.layout.sources.items()}
    rows = tables[0].good_rows
    # A thickness may have stood among the schedules.
    shown = layout.present | (
        {"wall_mm"} if "wall_mm" in rows and rows["wall_mm"].count() else set()
    )
    rows = rows.select(name for name in layout.kind.by_name if name in shown and name in rows)
    return SheetView(sheet, kind, columns, rows, also_read, _unknown_words(tables[0]))


def _unknown_words(table: Table) -> dict[str, list[str]]:
    errors = errors_in(table.problems).drop_nulls("value")
    found = {
        name: errors.filter(column=table.header(name))["value"].unique().sort().to_list()
        for name in table.layout.sources
        if table.layout.type(name) in WORDS
    }
    return {name: words for name, words in found.items() if words}
