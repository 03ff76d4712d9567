"""Finding the stretches of time in which a table differs from its published copy.

Each stretch has a count and a sum of its rows' hashes. Where both agree, it is left alone.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from duckdb import DuckDBPyConnection

from yardload.tasks.publish.differences import Span

Totals = dict[int, tuple[int, int]]  # by stretch: how many rows, and their digest
EARLIER = -1  # the stretch of the nights that are counted but not read

_DATED_BY = ("run_date", "report_date", "release_date")
_DAYS = 16


@dataclass(frozen=True)
class Stretches:
    """How a table is cut up."""

    column: str | None
    days: int
    since: date | None = None  # rows before this are EARLIER

    @classmethod
    def of(cls, columns: Collection[str]) -> "Stretches":
        return cls(next((column for column in _DATED_BY if column in columns), None), _DAYS)

    @classmethod
    def nights(cls, since: date | None) -> "Stretches":
        return cls("run_date", 1, since)

    @property
    def number(self) -> str:
        """SQL for a row's stretch. That of a night is its date's ordinal."""
        day = f"coalesce({self.column} - date '0001-01-01' + 1, 0)" if self.column else "0"
        return f"({day} // {self.days})"

    def read(self, span: Span) -> Span:
        return span.where(f"{self.column} >= date '{self.since}'") if self.since else span

    def only(self, span: Span, numbers: Collection[int]) -> Span:
        if EARLIER in numbers or not self.column:
            return span
        return self.read(span).where(f"{self.number} in ({', '.join(map(str, numbers))})")

    def folded(self, totals: Totals, rows: int) -> Totals:
        """The totals of a table of so many rows, with the earlier nights as one."""
        if not self.since:
            return totals
        recent = {night: it for night, it in totals.items() if night >= self.since.toordinal()}
        return recent | {EARLIER: (rows - count(recent), 0)}


def take_totals(
    db: DuckDBPyConnection, tables: dict[str, tuple[Span, Stretches]]
) -> dict[str, Totals]:
    counts = " union all ".join(
        f"select '{name}', count(*) from {span}" for name, (span, _) in tables.items()
    )
    rows = dict(db.execute(counts).fetchall())
    sums = " union all ".join(
        f"select '{name}', {cut.number}, count(*), sum({span.digest})"
        f" from {cut.read(span)} group by 2"
        for name, (span, cut) in tables.items()
        if rows[name]
    )
    totals: dict[str, Totals] = defaultdict(dict)
    for name, number, stretch_rows, digest in db.execute(sums).fetchall() if sums else ():
        totals[name][number] = (stretch_rows, digest)
    return {name: cut.folded(totals[name], rows[name]) for name, (_, cut) in tables.items()}


def differing(held: Totals, wanted: Totals) -> list[int]:
    return sorted({number for number, _ in held.items() ^ wanted.items()})


def count(totals: Totals, numbers: Collection[int] = (EARLIER,)) -> int:
    """How many rows `Stretches.only` picks for these stretches; by default, all."""
    return sum(
        rows for number, (rows, _) in totals.items() if number in numbers or EARLIER in numbers
    )
