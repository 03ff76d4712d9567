"""CSV and its relatives. Python's reader is used because it forgives the inch mark in 2"."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.problems import UnreadableError
from yardload.tasks.ingest.reading.decoding import Decoded
from yardload.tasks.ingest.tables.grid import Grid, cells_of

SEPARATORS = {
    ",": Message("commas"),
    ";": Message("semicolons"),
    "\t": Message("tabs"),
    "|": Message("bars"),
}


def read_delimited(decoded: Decoded, is_header: Callable[[str], bool]) -> Grid:
    text = decoded.text.replace("\0", "").replace("\r\r\n", "\n").rstrip("\x1a")
    separator = _separator(text[:30_000], is_header)
    return Grid(
        cells_of(_lines(text, separator)),
        Message(
            "{encoding} text with {separators}",
            encoding=decoded.encoding,
            separators=SEPARATORS[separator],
        ),
        separator=separator,
        doubt=decoded.doubt,
        ends_mid_line=not text.endswith(("\n", "\r")),
    )


def _separator(start: str, is_header: Callable[[str], bool]) -> str:
    """The one that brings out the most headers, or else the most lines of one width."""
    if declared := re.match(r'"?sep=([,;\t|])', start):
        return declared[1]
    lines = start.splitlines()[:60]

    def merit(separator: str) -> tuple[int, int]:
        rows = [line.split(separator) for line in lines if separator in line]
        headers = (len({cell for cell in row if is_header(cell.strip('" '))}) for row in rows)
        return max(headers, default=0), max(Counter(map(len, rows)).values(), default=0)

    present = [separator for separator in SEPARATORS if separator in start] or [","]
    return max(present, key=merit) if len(present) > 1 else present[0]


def _lines(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record, with the line on which it starts."""
    # A StringIO would hold four bytes a letter.
    stream = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    line, widest = 1, 0
    try:
        for cells in reader:
            if len(cells) > 200:  # a spreadsheet can pad each line to its 16,384 columns
                while cells and not cells[-1]:
                    cells.pop()
            if reader.line_num > line and _has_swallowed_rows(cells, separator, widest):
                raise csv.Error
            yield line, cells
            line, widest = reader.line_num + 1, max(widest, len(cells))
    except csv.Error:
        cause = Message("a cell here has no end, as when a quotation mark is not closed")
        raise UnreadableError(cause, Message("close or remove the quotation mark"), line) from None


def _has_swallowed_rows(cells: list[str], separator: str, width: int) -> bool:
    """Whether a cell of several lines holds what look like rows of the table."""
    return width > 1 and any(
        len(lines := cell.splitlines()) > 1
        and (
            sum(line.count(separator) == width - 1 for line in lines[1:]) >= (1 if width > 3 else 2)
            or (len(cells) < width and separator in cell)
        )
        for cell in cells
    )
