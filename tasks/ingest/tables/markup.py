"""The HTML and XML tables that many an ERP system hands out under the name .xls."""

from html.parser import HTMLParser

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest import limits
from yardload.tasks.ingest.reading.decoding import Decoded
from yardload.tasks.ingest.tables.grid import Grid, Merge, cells_of


def read_markup(decoded: Decoded) -> list[Grid]:
    parser = _Tables()
    parser.feed(decoded.text)
    parser.close()
    form = Message("{encoding} table in HTML or XML", encoding=decoded.encoding)
    return [
        Grid(cells_of(enumerate(rows, 1)), form, sheet=name, doubt=decoded.doubt, merges=merges)
        for name, rows, merges in parser.tables
    ]


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[tuple[str, list[list[str]], list[Merge]]] = []
        self._sheet = ""
        self._open_cell: int | None = None
        self._merged: dict[int, tuple[int, int]] = {}  # a column's first and last row

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        if tag == "worksheet":
            self._sheet = dict(attrs).get("ss:name") or ""
        elif tag == "table":
            self.tables.append((self._sheet or f"table {len(self.tables) + 1}", [], []))
            self._merged, self._open_cell = {}, None
        elif tag in ("tr", "row") and self.tables:
            self.tables[-1][1].append([])
            self._open_cell = None
        elif tag in ("td", "th", "cell") and self.tables and self.tables[-1][1]:
            self._start_cell(
                {key: int(n) for key, n in attrs if n and n.isdecimal() and len(n) < 7}
            )
        elif tag == "br":
            self.handle_data(" ")

    def _start_cell(self, numbers: dict[str, int]) -> None:
        rows = self.tables[-1][1]
        row = rows[-1]
        while len(rows) <= (merged := self._merged.get(len(row), (0, 0)))[1]:
            row.append(rows[merged[0] - 1][len(row)])
        row += [""] * (numbers.get("ss:index", 0) - 1 - len(row))
        self._open_cell = len(row)
        if below := numbers.get("ss:mergedown", numbers.get("rowspan", 1) - 1):
            self._merged[len(row)] = (len(rows), len(rows) + below)
            self.tables[-1][2].append(Merge(len(row), *self._merged[len(row)]))
        row += [""] * max(1, numbers.get("colspan", numbers.get("ss:mergeacross", 0) + 1))
        limits.check_columns(len(row))

    def handle_endtag(self, tag: str) -> None:
        if tag.removeprefix("ss:") in ("td", "th", "cell", "data", "table"):
            self._open_cell = None

    def handle_data(self, data: str) -> None:
        if self._open_cell is not None:
            self.tables[-1][1][-1][self._open_cell] += data
