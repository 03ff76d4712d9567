"""A table of one kind, with its typed rows and what was found wrong with them."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.problems import (
    Severity,
    errors_in,
    gathered,
    problem,
    problems_at,
    row_by_row,
)
from yardload.tasks.ingest.tables.grid import Grid
from yardload.tasks.ingest.tables.layout import Layout
from yardload.tasks.vocabulary.kinds import Kind


@dataclass(eq=False)
class Table:
    file: str  # with the sheet's name, if the workbook has several
    grid: Grid
    layout: Layout
    texts: pl.DataFrame  # `row` and each column as written, one row for each row of data
    rows: pl.DataFrame  # `row` and every column of the kind, typed
    skipped_rows: list[int]
    received_on: date = date.min  # the night on which the file was first read as it is
    beside: "Table | None" = None  # the list of items or welds whose rows this progress shares
    found: list[pl.DataFrame] = field(default_factory=list)
    held_rows: list[int] = field(default_factory=list)  # set aside for a doubt, not for a fault
    layout_code: str = ""  # see `Reading`
    is_guessed: bool = False  # nobody has said what kind it is
    question: str = ""  # see `Reading`

    @property
    def kind(self) -> Kind:
        return self.layout.kind

    def header(self, column: str) -> str:
        """The column's name as the file spells it."""
        return self.layout.sources[column].text if column in self.layout.sources else column

    def unit(self, column: str) -> str:
        """The unit that the column's header names."""
        return self.layout.sources[column].unit if column in self.layout.sources else ""

    @property
    def cells(self) -> pl.DataFrame:
        """The rows of data with all their cells, read or not."""
        return self.grid.cells.join(self.texts.select("row"), on="row", how="semi")

    @property
    def sent_on(self) -> date | None:
        """The night that the title of a returned workbook names."""
        if self.layout.is_returned:
            titles = self.grid.cells.filter(pl.col("row") < self.layout.header.row)
            for day in re.findall(r"\d{4}-\d\d-\d\d", str(titles.rows())):
                with suppress(ValueError):
                    return date.fromisoformat(day)
        return None

    def leave_out(self, rows: pl.Series) -> None:
        """Go on as if these rows were not there."""
        is_out = pl.col("row").is_in(rows.implode())
        self.texts, self.rows = self.texts.filter(~is_out), self.rows.filter(~is_out)
        self.skipped_rows = sorted({*self.skipped_rows, *rows})
        self.forget(is_out)

    def forget(self, problems: pl.Expr) -> None:
        self.found = [found.filter(~problems.fill_null(False)) for found in self.found]

    def in_order(self, low: str, high: str, cause: Message) -> None:
        """Report the rows in which the column `low` is above the column `high`."""
        if self.layout.present >= {low, high}:
            remedy = Message(
                "correct {low} or {high}", low=self.header(low), high=self.header(high)
            )
            cause_with_value = row_by_row("{cause} ({value})", cause=cause, value=pl.col(low))
            self.report(pl.col(low) > pl.col(high), high, cause_with_value, remedy)

    def report(
        self,
        where: pl.Expr | pl.Series,
        column: str,
        cause: Message | pl.Expr,
        remedy: Message | pl.Expr,
        severity: Severity = "error",
    ) -> None:
        """Note a problem in the rows that meet a condition. An error sets the row aside."""
        if isinstance(where, pl.Series) and not where.any():
            return
        places = self.rows.filter(where)
        if places.is_empty():
            return
        written = pl.col(column) if column in self.texts else pl.lit(None)
        places = places.join(
            self.texts.select("row", value=written), on="row", how="left", maintain_order="left"
        )
        self.found.append(
            problems_at(
                places,
                severity,
                file=self.file,
                column=self.header(column),
                cause=cause,
                remedy=remedy,
            )
        )

    def warn(self, column: str, cause: Message, remedy: Message) -> None:
        """Note something that holds for a whole column."""
        row, header = self.layout.header.row or None, self.header(column)
        self.found.append(problem(self.file, "warning", cause, remedy, row=row, column=header))

    @property
    def problems(self) -> pl.DataFrame:
        return gathered(self.found)

    @property
    def bad_rows(self) -> list[int]:
        """The rows that have been set aside."""
        return sorted({row for found in self.found for row in errors_in(found)["row"]})

    @property
    def is_bad(self) -> pl.Expr:
        return pl.col("row").is_in(self.bad_rows)

    @property
    def good_rows(self) -> pl.DataFrame:
        return self.rows.filter(~self.is_bad)
