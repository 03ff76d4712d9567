"""How much Yardload takes on. More is refused before it can fill the memory."""

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.problems import UnreadableError

FILE_BYTES = 2**30
ITEMS_A_NIGHT = 1_000_000
SHOPS_A_FAMILY = 500
TABLE_ROWS = 10_000_000
TABLE_COLUMNS = 1_000
SHEET_CELLS = 40_000_000


def rows_of(kind: str | None) -> int:
    return TABLE_ROWS if kind in ("welds", "progress", "quality") else ITEMS_A_NIGHT


def check_bytes(count: int, *, unpacked: bool = False) -> None:
    if count > FILE_BYTES:
        cause = (
            Message("the file is larger than the limit of 1 GiB when unzipped")
            if unpacked
            else Message("the file is larger than the limit of 1 GiB")
        )
        raise UnreadableError(cause, Message("split it into smaller files"))


def check_lines(count: int, most_rows: int) -> None:
    """Before a file is parsed, some of its lines may still turn out to be titles and totals."""
    check_rows(count - 100, most_rows)


def check_rows(count: int, most: int) -> None:
    if count > most:
        raise UnreadableError(
            Message("the file has more rows than the limit of {most:,}", most=most),
            Message("split it, and bring in at most 1,000,000 items a night"),
        )


def check_columns(count: int) -> None:
    if count > TABLE_COLUMNS:
        raise too_many_columns()


def too_many_columns() -> UnreadableError:
    return UnreadableError(
        Message(
            "the table has more columns than the limit of {table_columns:,}",
            table_columns=TABLE_COLUMNS,
        ),
        Message("export only the columns that are needed"),
    )


def too_many_cells(rows: int, columns: int) -> UnreadableError:
    return UnreadableError(
        Message(
            "a sheet reaches to row {rows:,} and column {columns:,}, over the limit of "
            "{sheet_cells:,} cells",
            rows=rows,
            columns=columns,
            sheet_cells=SHEET_CELLS,
        ),
        Message("delete what lies far below or beside the table, or save it as CSV"),
    )
