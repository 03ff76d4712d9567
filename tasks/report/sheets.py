"""Tables in a workbook. Text is never taken for a formula, a number or a link.

XlsxWriter lays the workbook out. The rows under each header are made by Polars, a column at a time,
and streamed into it: cell by cell, they would take most of the time that the night's files take.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Literal
from zipfile import ZIP_DEFLATED, ZipFile

import polars as pl
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name, xl_range
from xlsxwriter.worksheet import Worksheet

Holds = Literal["text", "lines", "number", "figure", "tenths", "work", "percent", "date", "day"]

_STYLES: dict[str, dict[str, object]] = {
    "text": {"num_format": "@"},  # so that a typed 007 stays 007
    "lines": {"num_format": "@", "text_wrap": True},
    "number": {"align": "right"},
    "figure": {"align": "center"},
    "tenths": {"num_format": "#,##0.0 "},
    "work": {"num_format": "#,##0.00"},
    "percent": {"num_format": "0%"},
    "date": {"num_format": "yyyy-mm-dd", "align": "center"},
    "day": {"num_format": "mm-dd", "align": "center"},
}
_RULED = {"border": 1, "border_color": "#A0A8B0", "valign": "vcenter"}
_HEADER = {"bold": True, "bg_color": "#14344F", "font_color": "#FFFFFF"}
_HEADER_TO_FILL = {"bold": True, "bg_color": "#FFD966"}
_FORM_HEADER = {"text_wrap": True, "align": "center", "valign": "top", "font_size": 9}
ROW_HEIGHT = "row_height"  # a column that `rows` may have, in points
_EXCEL_DAY_OF_1970 = 25569
_LONGEST_TEXT = 32_767
_ROWS_AT_A_TIME = 10_000


@dataclass(frozen=True)
class Column:
    name: str
    width: int
    holds: Holds = "text"
    is_to_fill: bool = False
    heading: str = ""  # if it is not the name


@dataclass(frozen=True)
class _Body:
    header_row: int
    columns: Sequence[Column]
    rows: pl.DataFrame
    formats: Mapping[str, Format]


class Book:
    def __init__(self, night: date) -> None:
        self._layout = BytesIO()
        self._book = Workbook(self._layout, {"in_memory": True})
        # Dated by the night, so that the same content gives the same bytes.
        created = datetime.combine(night, time())
        self._book.set_properties({"author": "Yardload", "created": created})
        self._styles: dict[frozenset[tuple[str, object]], Format] = {}
        self._bodies: dict[str, _Body] = {}

    def style(self, properties: Mapping[str, object]) -> Format:
        """Each is made once: XlsxWriter would give its double no number to refer to."""
        key = frozenset(properties.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format(dict(properties))
        return self._styles[key]

    def add_table(
        self,
        name: str,
        columns: Sequence[Column],
        rows: pl.DataFrame,
        titles: Sequence[str] = (),
        *,
        is_form: bool = False,
    ) -> Worksheet:
        """A sheet of titles, a gap, the header and the rows. A column not in `rows` stays empty.

        A form is to be filled in on paper too: every cell is ruled, and the headings wrap.
        """
        book, top = self._book, header_row(titles)
        sheet, ruling = book.add_worksheet(name), _RULED if is_form else {}
        formats = {holds: self.style(style | ruling) for holds, style in _STYLES.items()}
        for row, title in enumerate(titles):
            style = {"bold": True, "font_size": 14} if row == 0 else {}
            sheet.write_string(row, 0, title, book.add_format(style))
        for place, column in enumerate(columns):
            sheet.set_column(place, place, column.width, formats[column.holds])
            header = _HEADER_TO_FILL if column.is_to_fill else _HEADER
            header = header | _RULED | _FORM_HEADER if is_form else header
            sheet.write_string(top, place, column.heading or column.name, self.style(header))
        sheet.autofilter(top, 0, top + rows.height, len(columns) - 1)
        sheet.freeze_panes(top + 1, 0 if titles else 3)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        _set_up_printing(sheet, top)
        if is_form:
            self._set_up_form(sheet, top)
        body = _Body(top, columns, rows, formats)
        self._bodies[f"xl/worksheets/sheet{len(self._bodies) + 1}.xml"] = body
        return sheet

    def save(self, path: Path) -> None:
        self._book.close()
        with (
            ZipFile(self._layout) as layout,
            ZipFile(path, "w", ZIP_DEFLATED, compresslevel=4) as whole,
        ):
            for name in layout.namelist():
                xml, body = layout.read(name).decode(), self._bodies.get(name)
                with whole.open(name, "w") as part:
                    for text in self._with_rows(xml, body) if body else [xml]:
                        part.write(text.encode())

    def _set_up_form(self, sheet: Worksheet, header: int) -> None:
        for row in range(header):  # which would otherwise be ruled like their columns
            sheet.set_row(row, None, self.style({"valign": "top"}))
        sheet.set_row(header, 40)  # two lines, above the filter's buttons
        sheet.hide_gridlines(2)
        sheet.set_margins(0.3, 0.3, 0.4, 0.55)
        sheet.set_footer("&L&F&R&P / &N", {"margin": 0.25})

    def _with_rows(self, sheet: str, body: _Body) -> Iterator[str]:
        head, end_of_rows, tail = sheet.partition("</sheetData>")
        extent = xl_range(0, 0, body.header_row + body.rows.height, len(body.columns) - 1)
        yield re.sub('<dimension ref="[^"]*"', f'<dimension ref="{extent}"', head)
        cells = [
            _cell(place, column.name, column.holds, body.formats[column.holds].xf_index)
            for place, column in enumerate(body.columns)
            if column.name in body.rows
        ]
        start = pl.format('<row r="{}">', "row_number")
        if ROW_HEIGHT in body.rows:
            start = pl.format('<row r="{}" ht="{}" customHeight="1">', "row_number", ROW_HEIGHT)
        line = pl.concat_str(start, *cells, pl.lit("</row>"), ignore_nulls=True)
        numbered = body.rows.with_row_index("row_number", body.header_row + 2)
        for rows in numbered.iter_slices(_ROWS_AT_A_TIME):
            yield rows.select(line.str.join()).item()
        yield end_of_rows + tail


@contextmanager
def open_workbook(path: Path, night: date) -> Iterator[Book]:
    book = Book(night)
    yield book
    book.save(path)


def header_row(titles: Sequence[str]) -> int:
    return len(titles) + 1 if titles else 0


def a_date(refusal: str) -> dict[str, object]:
    """The rule for a cell in which a date is to be typed."""
    return {
        "validate": "date",
        "criteria": ">",
        "value": date(2000, 1, 1),
        "error_message": refusal,
    }


def _set_up_printing(sheet: Worksheet, header: int) -> None:
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(header)
    sheet.hide_gridlines(0)


@cache
def _cell(place: int, name: str, holds: Holds, style: int) -> pl.Expr:
    """The XML of a column's cells; null where it has no value."""
    value, start = pl.col(name), f'<c r="{xl_col_to_name(place)}{{}}" s="{style}"'
    if holds in ("text", "lines"):
        content = ' t="inlineStr"><is><t xml:space="preserve">{}</t></is></c>'
        return pl.format(start + content, "row_number", _escaped(value.replace("", None), holds))
    if holds in ("date", "day"):
        value = value.cast(pl.Int32) + _EXCEL_DAY_OF_1970
    return pl.format(start + "><v>{}</v></c>", "row_number", pl.when(value.is_finite()).then(value))


def _escaped(text: pl.Expr, holds: Holds) -> pl.Expr:
    controls = r"[\p{Cc}&&[^\n]]" if holds == "lines" else r"\p{Cc}"
    return (
        text.str.head(_LONGEST_TEXT)
        .str.replace_all(controls + r"|[\x{FFFE}\x{FFFF}]", " ")  # which XML cannot hold
        .str.replace_all("_(x[0-9A-Fa-f]{4}_)", "_x005F_$1")  # which Excel would take for a code
        .str.replace_many({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
    )
