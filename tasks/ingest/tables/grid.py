"""A sheet's cells as text, before anything is known about their meaning."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import NamedTuple

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest import limits
from yardload.tasks.ingest.problems import UnreadableError

UNCALCULATED = "#UNCALCULATED!"  # stands for a formula whose result the file does not hold


class Merge(NamedTuple):
    """A cell merged over several rows."""

    place: int
    first: int
    last: int

    @property
    def rows(self) -> range:
        return range(self.first, self.last + 1)


class Formatted(NamedTuple):
    """A cell whose format adds to a number."""

    place: int
    row: int
    code: str
    is_text: bool


@dataclass(frozen=True)
class Grid:
    # `row` as a person counts, `width` (the cells on a line of text), then "0", "1" and so on.
    cells: pl.DataFrame
    form: str  # the format, for people
    sheet: str = ""
    separator: str = ""
    hidden: bool = False
    doubt: Message | None = None  # about the encoding
    ends_mid_line: bool = False
    # Like `cells`, and not null where the file holds a number and not text. Costly, so on demand.
    numbers: Callable[[], pl.DataFrame] | None = None
    merges: Sequence[Merge] = ()  # `cells` has the value in each of their rows
    formatted: Sequence[Formatted] = ()
    added_columns: int = 0  # the last of `cells`, which are worked out and not in the file
    fault: UnreadableError | None = None  # it is over a limit, which matters only if it is an input

    @property
    def places(self) -> list[str]:
        return self.cells.columns[2:]


def numbered(cells: pl.DataFrame) -> pl.DataFrame:
    """A frame whose first row is row 1, in the shape of `Grid.cells`."""
    limits.check_columns(cells.width)
    return cells.rename({name: str(place) for place, name in enumerate(cells.columns)}).select(
        pl.int_range(1, pl.len() + 1).alias("row"), pl.lit(None, pl.Int64).alias("width"), pl.all()
    )


def cells_of(lines: Iterable[tuple[int, Sequence[str]]]) -> pl.DataFrame:
    """Numbered rows of any length, in the shape of `Grid.cells`."""
    batches, remaining = [pl.DataFrame(schema={"row": pl.Int64, "width": pl.Int64})], iter(lines)
    while batch := list(islice(remaining, 20_000)):
        rows, texts = zip(*batch, strict=True)
        widths = [len(each) for each in texts]
        limits.check_columns(max(widths))
        columns = enumerate(zip_longest(*texts))
        cells = {str(place): pl.Series(column, dtype=pl.String) for place, column in columns}
        batches.append(pl.DataFrame({"row": rows, "width": widths} | cells))
    return pl.concat(batches, how="diagonal")
