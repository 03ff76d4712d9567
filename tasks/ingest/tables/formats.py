"""Opening a table. Its format is told by its first bytes, since names are often wrong."""

import re
from collections.abc import Callable
from pathlib import Path

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest import limits
from yardload.tasks.ingest.problems import UnreadableError
from yardload.tasks.ingest.reading.decoding import decode
from yardload.tasks.ingest.tables.delimited import read_delimited
from yardload.tasks.ingest.tables.grid import Grid, numbered
from yardload.tasks.ingest.tables.markup import read_markup
from yardload.tasks.ingest.tables.workbooks import read_workbook

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".parquet", ".pq")


def read_grids(
    path: Path, code_page: str, is_header: Callable[[str], bool], most_rows: int
) -> list[Grid]:
    """One grid for each sheet."""
    limits.check_bytes(path.stat().st_size)
    with path.open("rb") as file:
        start = file.read(4)
        if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
            return read_workbook(path, is_zip=start.startswith(b"PK"))
        if start == b"PAR1":
            return [_read_parquet(path, most_rows)]
        lines = 0
        while chunk := file.read(2**22):
            lines += chunk.count(b"\n") or chunk.count(b"\r")
            limits.check_lines(lines, most_rows)
    decoded = decode(path.read_bytes(), code_page)
    if not decoded.text or decoded.text.isspace():
        raise UnreadableError(
            Message("the file is empty"), Message("export it again, or take it out of the inbox")
        )
    if re.match(r"\s*<(\?xml|!doctype|html|head|meta|style|table)", decoded.text, re.IGNORECASE):
        return read_markup(decoded)
    return [read_delimited(decoded, is_header)]


def _read_parquet(path: Path, most_rows: int) -> Grid:
    from pyarrow import ArrowException, parquet

    try:
        with path.open("rb") as file:
            facts = parquet.read_metadata(file)
        limits.check_rows(facts.num_rows, most_rows)
        groups = map(facts.row_group, range(facts.num_row_groups))
        limits.check_bytes(sum(group.total_byte_size for group in groups), unpacked=True)
        frame = pl.read_parquet(path.read_bytes())
    except (ArrowException, OSError, pl.exceptions.PolarsError) as error:
        cause = Message("the Parquet file is damaged or only partly copied")
        raise UnreadableError(cause, Message("copy it again")) from error
    header = pl.DataFrame({name: [name] for name in frame.columns})
    cells = numbered(pl.concat([header, pl.DataFrame([_as_text(column) for column in frame])]))
    numeric = [str(place) for place, dtype in enumerate(frame.dtypes) if dtype.is_numeric()]
    texts = [place for place in cells.columns[2:] if place not in numeric]
    return Grid(
        cells, "Parquet", numbers=lambda: cells.with_columns(pl.lit(None).alias(t) for t in texts)
    )


def _as_text(column: pl.Series) -> pl.Series:
    if column.dtype.is_float():  # whole numbers with gaps, ids among them, are often saved so
        return column.cast(pl.String).str.strip_suffix(".0")
    if column.dtype == pl.Duration:
        return column.dt.total_days().cast(pl.String)
    if column.dtype == pl.List(pl.String):
        return column.list.join(", ")
    if column.dtype.is_nested() or column.dtype == pl.Binary:
        return pl.Series(column.name, [None if v is None else str(v) for v in column], pl.String)
    return column.cast(pl.String)
