"""A table of one kind, with its typed rows and what was found wrong with them."""

from dataclasses import dataclass, field

import polars as pl

from yardload.tasks.ingest.problems import Severity, errors_in, gathered, problem, problems_at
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
    found: list[pl.DataFrame] = field(default_factory=list)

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

    def report(
        self,
        where: pl.Expr | pl.Series,
        column: str,
        cause: str | pl.Expr,
        remedy: str | pl.Expr,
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

    def warn(self, column: str, cause: str, remedy: str) -> None:
        """Note something that holds for a whole column."""
        row, header = self.layout.header.row, self.header(column)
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
