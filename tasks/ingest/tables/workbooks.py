"""Excel workbooks, old and new."""

import io
import zipfile
import zlib
from collections import defaultdict
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from xml.etree import ElementTree

import fastexcel
import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest import limits
from yardload.tasks.ingest.problems import UnreadableError
from yardload.tasks.ingest.tables.grid import Formatted, Grid, Merge, numbered
from yardload.tasks.ingest.tables.number_formats import says_more
from yardload.tasks.ingest.tables.xlsx import Survey, open_xlsx

_CELL_ERRORS = {
    "Div0": "#DIV/0!", "Name": "#NAME?", "Null": "#NULL!", "Num": "#NUM!", "Ref": "#REF!",
    "Value": "#VALUE!",
}  # fmt: skip
_DAMAGE = (
    fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError,
    RuntimeError, pl.exceptions.PanicException,
)  # fmt: skip


def read_workbook(path: Path, *, is_zip: bool) -> list[Grid]:
    content = path.read_bytes()
    try:
        content, surveys = open_xlsx(content) if is_zip else (content, _survey_xls(content))
        # From bytes, the format is told by the content and not by a name that may be wrong.
        book = fastexcel.read_excel(content)
        return [_read_sheet(book, name, surveys.get(name, Survey())) for name in book.sheet_names]
    except _DAMAGE as error:
        raise UnreadableError(
            Message("the workbook is damaged, only partly copied or locked with a password"),
            Message("copy it again, or open it and save it without a password"),
        ) from error


def _read_sheet(book: fastexcel.ExcelReader, name: str, survey: Survey) -> Grid:
    empty = Grid(numbered(pl.DataFrame()), Message("workbook"), name, hidden=survey.is_hidden)
    if survey.is_hidden:
        return empty
    # The reader sets memory aside for every cell up to the last, filled or not.
    if survey.rows * survey.columns > limits.SHEET_CELLS:
        return replace(empty, fault=limits.too_many_cells(survey.rows, survey.columns))
    load = partial(book.load_sheet, name, header_row=None, skip_rows=0)
    sheet = load(dtypes="string")
    if not sheet.width:
        return empty
    batch, errors = sheet.to_arrow_with_errors()
    cells = pl.DataFrame(batch)
    if cells.width > limits.TABLE_COLUMNS:  # its first columns show whether it is an input at all
        cells = numbered(cells[:, : limits.TABLE_COLUMNS])
        return replace(empty, cells=cells, fault=limits.too_many_columns())
    cells = numbered(cells)
    # In an old workbook a broken formula arrives as an empty cell, like one left blank.
    broken = defaultdict(list)
    for error in errors.errors if errors else ():
        shown = next((text for key, text in _CELL_ERRORS.items() if key in error.detail), "#N/A")
        broken[error.offset_position[1], shown].append(error.offset_position[0])
    for (place, shown), rows in broken.items():
        cells = cells.with_columns(cells[str(place)].scatter(rows, shown))
    left = sheet.selected_columns[0].absolute_index
    merges = [merge._replace(place=merge.place - left) for merge in survey.merges]
    return Grid(
        _filled_down(cells, merges),
        Message("workbook"),
        name,
        hidden=sheet.visible != "visible",
        # Asked for booleans, the reader converts numbers and leaves out text.
        numbers=cache(lambda: numbered(load(dtypes="boolean").to_polars())),
        merges=merges,
        formatted=[cell._replace(place=cell.place - left) for cell in survey.formatted],
    )


def _filled_down(cells: pl.DataFrame, merges: list[Merge]) -> pl.DataFrame:
    """A cell merged over several rows stands in each of them."""
    sources: dict[str, list[int]] = defaultdict(lambda: list(range(cells.height)))
    for place, first, last in merges:
        if str(place) in cells:
            for row in range(first, min(last, cells.height)):
                sources[str(place)][row] = first - 1
    return cells.with_columns(cells[place].gather(rows) for place, rows in sources.items())


def _survey_xls(content: bytes) -> dict[str, Survey]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        codes = [book.format_map[style.format_key].format_str for style in book.xf_list]
    except Exception:  # it fails in many ways; whether the file is damaged is for the other reader
        return {}
    telling = {style: code for style, code in enumerate(codes) if says_more(code)}
    return {
        sheet.name: Survey(
            merges=[
                Merge(place, top + 1, end)
                for top, end, place, _ in sheet.merged_cells
                if end > top + 1
            ],
            formatted=[
                Formatted(place, row + 1, telling[cell.xf_index], isinstance(cell.value, str))
                for row in range(sheet.nrows)
                for place, cell in enumerate(sheet.row(row))
                if cell.xf_index in telling
            ],
        )
        for sheet in book.sheets()
    }
