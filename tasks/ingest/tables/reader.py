"""One reader for every kind of table in every format."""

from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path, PurePosixPath

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest import limits
from yardload.tasks.ingest.problems import UnreadableError, problem
from yardload.tasks.ingest.reading.decoding import SET_ENCODING
from yardload.tasks.ingest.reading.readings import Reading
from yardload.tasks.ingest.tables.appearance import as_shown
from yardload.tasks.ingest.tables.body import read_body
from yardload.tasks.ingest.tables.cells import convert
from yardload.tasks.ingest.tables.formats import read_grids
from yardload.tasks.ingest.tables.grid import Grid
from yardload.tasks.ingest.tables.headers import Header, Heading, Vocabulary, row_of_names
from yardload.tasks.ingest.tables.layout import Layout, lay_out
from yardload.tasks.ingest.tables.recognition import (
    BY_HEADERS,
    is_told,
    kind_in_settings,
    kind_named,
    names_days_off,
    recognise,
)
from yardload.tasks.ingest.tables.shape import (
    check_headers,
    check_ignored,
    check_lines,
    missing_columns,
)
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.tables.wide import days_as_reports, ticks_as_status
from yardload.tasks.ingest.values.text import fold
from yardload.tasks.settings import Settings
from yardload.tasks.vocabulary import kinds

_NAME_IT = Message(
    "start its name with its kind, as in items_0302.csv, or list it under [inputs.files]"
)
_DATE = r"\d{5}|\d\W*\w+\W+\d"
_NO_PAINTING = Message("painting is not enabled")


@dataclass
class Contents:
    """What a file gave. An error among `problems` means that a table could not be read."""

    tables: list[Table] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    problems: list[pl.DataFrame] = field(default_factory=list)


@dataclass(frozen=True)
class _Sheet:
    file: str
    grid: Grid
    layout: Layout
    told_by: str


class TableReader:
    def __init__(self, settings: Settings, night: date) -> None:
        self.settings, self.inputs, self.night = settings, settings.inputs, night
        self.vocabulary = Vocabulary(settings.inputs)

    def grids(self, path: Path, most_rows: int = limits.ITEMS_A_NIGHT) -> list[Grid]:
        return read_grids(path, self.inputs.encoding, self.vocabulary.is_header, most_rows)

    def is_worklist(self, path: Path) -> bool:
        headers = filter(None, map(self.vocabulary.find_header, self.grids(path)))
        return any(lay_out(header, kinds.PROGRESS, self.inputs).is_worklist for header in headers)

    def read(self, path: Path, name: str) -> Contents:
        """Every table in a file of the inbox, where it is called `name`."""
        named = kind_in_settings(name, "", self.inputs) or kind_named(PurePosixPath(name).name)
        if named == "routes" and not self.settings.painting.enabled:
            return Contents(readings=[Reading(name, "", _NO_PAINTING)])
        grids = self.grids(path, limits.rows_of(named))
        contents, sheets = Contents(), []
        for grid in grids:
            file = f"{name} [{grid.sheet}]" if len(grids) > 1 else name
            if grid.hidden or kind_in_settings(name, grid.sheet, self.inputs) == "ignore":
                contents.readings.append(
                    Reading(
                        file, "", Message("it is hidden or set to be ignored"), sheet=grid.sheet
                    )
                )
            elif grid.fault and grid.cells.is_empty():
                contents.problems.append(grid.fault.as_problem(file))
            elif header := self._header(grid, name, is_meant=bool(named) and len(grids) == 1):
                if named in (None, "progress"):
                    rewritten = days_as_reports(grid, header, self.inputs, self.night)
                    grid, header = rewritten or (grid, header)
                sheets.append(_Sheet(file, grid, *recognise(header, name, grid.sheet, self.inputs)))
            elif fold(grid.sheet) in kinds.KINDS and grid.cells.height:
                contents.problems.append(_no_header(fold(grid.sheet)).as_problem(file))
            else:
                contents.readings.append(
                    Reading(file, "", Message("it has no known headers"), grid.form)
                )
        if named and not sheets and not contents.problems:
            raise _no_header(named)
        for sheet in sheets:
            self._take(sheet, sheets, name, contents)
        if not contents.tables and not contents.problems:
            contents.problems.append(
                problem(name, "warning", Message("the file is not read"), _NAME_IT)
            )
        return contents

    def _header(self, grid: Grid, name: str, *, is_meant: bool) -> Header | None:
        """A table that is meant as an input has one, even if none of its words is known."""
        header = self.vocabulary.find_header(grid) or _header_of_bare_days(grid, name)
        return header or (row_of_names(grid) if is_meant else None)

    def _take(self, sheet: _Sheet, sheets: list[_Sheet], name: str, contents: Contents) -> None:
        if sheet.layout.kind is kinds.ROUTES and not self.settings.painting.enabled:
            contents.readings.append(Reading(sheet.file, "", _NO_PAINTING, sheet.grid.form))
        elif reason := _reason_to_skip(sheet, sheets, name):
            contents.readings.append(Reading(sheet.file, "", reason, sheet.grid.form))
            if len(sheet.layout.sources) > 2:
                remedy = Message("if it is an input, name it after its kind, such as items")
                cause = Message("this is not read, because {reason}", reason=reason)
                contents.problems.append(problem(sheet.file, "warning", cause, remedy))
        elif sheet.layout.missing:
            contents.problems += missing_columns(sheet.file, sheet.grid, sheet.layout)
            contents.readings.append(_reading(sheet, sheet.layout))
        else:
            tables = [self.table(sheet.file, sheet.grid, sheet.layout)]
            tables[0].layout_code = _reading(sheet, sheet.layout).layout_code
            kind = sheet.layout.kind.name
            tables[0].is_guessed = not (
                sheet.layout.has_own_headers or is_told(kind, name, sheet.grid.sheet, self.inputs)
            )
            if progress := self._progress_beside(sheet.layout, sheet.grid):
                tables.append(self.table(sheet.file, sheet.grid, progress, beside=tables[0]))
            check_ignored(tables, self.inputs.ignore_columns)
            contents.tables += tables
            contents.readings += [
                replace(_reading(sheet, layout), rows=t.texts.height, skipped_rows=t.skipped_rows)
                for t, layout in zip(tables, filter(None, (sheet.layout, progress)), strict=True)
            ]

    def table(self, file: str, grid: Grid, layout: Layout, beside: Table | None = None) -> Table:
        if grid.fault:
            raise grid.fault
        grid, remarks = as_shown(file, grid, layout)
        if layout.kind is kinds.PROGRESS and not beside:
            grid, layout, doubts = ticks_as_status(file, grid, layout)
            remarks += doubts
        body = read_body(grid, layout, self.inputs)
        texts = body.texts.join(beside.texts, on="row", how="semi") if beside else body.texts
        if layout.kind is kinds.ITEMS:
            limits.check_rows(texts.height, limits.ITEMS_A_NIGHT)
        table = Table(file, grid, layout, texts, texts.select("row"), body.skipped_rows)
        table.beside, table.found = beside, remarks
        if grid.doubt:
            table.found.append(problem(file, "warning", grid.doubt, SET_ENCODING))
        if not beside and len(unused := body.unused_rows):
            cause = Message(
                "the rows from {unused} on hold only an id, and are taken as empty",
                unused=unused.min(),
            )
            table.warn("item_id", cause, Message("fill them in if they are meant"))
        check_lines(table)
        check_headers(table)
        convert(table, self.settings, self.night)
        return table

    def _progress_beside(self, layout: Layout, grid: Grid) -> Layout | None:
        """A list of items or of welds often goes on with a status, or dates for each stage."""
        is_log = layout.kind is kinds.WELDS and "weld_id" in layout.sources
        if layout.kind is not kinds.ITEMS and not is_log:
            return None
        progress = lay_out(layout.header, kinds.PROGRESS, self.inputs)
        body = grid.cells.filter(pl.col("row") > layout.header.row)
        free = {
            name: body[source.headings[0].place]
            for name, source in progress.sources.items()
            if source.headings[0] in layout.ignored
        }
        stages = [n for n in kinds.STAGE_COLUMNS if n in free and free[n].str.contains(_DATE).any()]
        status = [] if is_log else [name for name in ("stage", "percent_done") if name in free]
        answers = [n for n in ("promised_date", "received_quantity") if n in free and not is_log]
        if stages:
            status = [name for name in status if name == "stage"]
        elif not status and not answers:
            return None
        kept = ["item_id", "project_id", "partner_id", *stages, *status, *answers]
        kept += ["weld_id"] if is_log else [] if stages else ["report_date"]
        sources = {name: source for name, source in progress.sources.items() if name in kept}
        # The list's own key, also where the settings name it for the list alone.
        sources |= {n: layout.sources[n] for n in ("item_id", "project_id") if n in layout.sources}
        return replace(progress, sources=sources, has_status=bool(status))


def _header_of_bare_days(grid: Grid, name: str) -> Header | None:
    """A list of holidays needs no header."""
    is_dated = grid.places and grid.cells["0"].drop_nulls().str.contains(_DATE).any()
    is_meant = is_dated and names_days_off(name, grid.sheet)
    return Header(0, (Heading("0", ("day",)),)) if is_meant else None


def _reason_to_skip(sheet: _Sheet, sheets: list[_Sheet], name: str) -> str:
    layout = sheet.layout
    if fold(sheet.grid.sheet) == layout.kind.name or sheet.told_by == "the settings":
        return ""
    if any(_is_plan(each, name) for each in sheets):
        return Message("it is a plan, which is scored or imported")
    if any(each.layout.has_form for each in sheets) and layout.kind is not kinds.PROGRESS:
        return Message("it only accompanies an order")
    is_alone = all(each.layout.missing for each in sheets)
    has_key = layout.kind.required[0] not in layout.missing
    is_meant = is_alone and (sheet.told_by != BY_HEADERS or len(layout.sources) > 2)
    if layout.missing and not is_meant and not (has_key and len(layout.sources) > 2):
        return Message("it has no column {missing}", missing=layout.missing[0][0])
    if len(layout.sources) == 1 and sheet.told_by == BY_HEADERS:
        return Message("it has only one known header")
    return ""


def _is_plan(sheet: _Sheet, name: str) -> bool:
    """Read as items or pins, a plan would fix every item at its shop."""
    path = PurePosixPath(name)
    is_called_so = "plan" in (fold(sheet.grid.sheet), fold(path.stem).rstrip("0123456789"))
    return is_called_so and "partner_id" in sheet.layout.sources and not kind_named(path.name)


def _no_header(kind: str) -> UnreadableError:
    needed = ", ".join(group[0] for group in kinds.KINDS[kind].required)
    return UnreadableError(
        Message("no row has the headers of {kind} ({needed})", kind=kind, needed=needed),
        Message(
            "add a header row, or name the yard's own headers under [inputs.columns] "
            "in yardload.toml"
        ),
    )


def _reading(sheet: _Sheet, layout: Layout) -> Reading:
    header = layout.header
    columns = {name: source.text for name, source in layout.sources.items()}
    return Reading(
        sheet.file,
        layout.kind.name,
        Message("told by {sign}", sign=sheet.told_by),
        sheet.grid.form,
        layout.header.row,
        columns={name: f"always {value}" for name, value in layout.defaults.items()} | columns,
        ignored_columns=[heading.text for heading in layout.ignored],
        sheet=sheet.grid.sheet,
        headers=[name for each in (*header.headings, *header.unnamed) for name in each.names],
    )
