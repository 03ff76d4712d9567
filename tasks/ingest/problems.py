"""What is wrong with the inputs, where, and how to mend it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import polars as pl

from yardload.tasks.common.phrases import listed
from yardload.tasks.errors import UsageError

Severity = Literal["error", "warning"]

SCHEMA = pl.Schema(
    {"file": pl.String(), "row": pl.Int64()}
    | dict.fromkeys(("column", "value", "severity", "cause", "remedy", "message"), pl.String())
)
_LONGEST_VALUE = 200
_MOST_LINES = 200
_MOST_ALIKE = 5


class InputError(UsageError):
    """The inputs cannot be used. `problems` holds all that was found, not only the first."""

    def __init__(self, problems: pl.DataFrame, reasons: Sequence[str] = ()) -> None:
        super().__init__("\n".join([*describe(problems), *reasons]))
        self.problems = problems

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problems,), {"args": self.args}


class UnreadableError(Exception):
    """A file, or a sheet, of which nothing can be used."""

    def __init__(self, cause: str, remedy: str, row: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.remedy, self.row = cause, remedy, row

    def as_problem(self, file: str) -> pl.DataFrame:
        return problem(file, "error", self.cause, self.remedy, row=self.row)


@dataclass
class Notes:
    """Warnings about one file. They are kept as text, because a frame for each would be slow."""

    file: str
    warnings: list[dict[str, Any]] = field(default_factory=list)

    def warn(self, cause: str, remedy: str, row: int | None = None) -> None:
        self.warnings.append({"file": self.file, "row": row, "cause": cause, "remedy": remedy})


def problems_at(places: pl.DataFrame, severity: Severity, **fields: str | pl.Expr) -> pl.DataFrame:
    """A problem for each row of `places`. A field is a text, an expression or a column there."""
    given = {name: pl.lit(text) if isinstance(text, str) else text for name, text in fields.items()}
    found = places.with_columns(**given, severity=pl.lit(severity))
    found = found.select(
        (pl.col(name) if name in found else pl.lit(None)).cast(dtype).alias(name)
        for name, dtype in SCHEMA.items()
    )
    cause = pl.col("cause")
    return found.with_columns(
        value=pl.col("value").str.head(_LONGEST_VALUE),
        message=pl.format(
            "{}{}; {}.", cause.str.head(1).str.to_uppercase(), cause.str.slice(1), "remedy"
        ),
    )


def problem(
    file: str,
    severity: Severity,
    cause: str,
    remedy: str,
    *,
    row: int | None = None,
    column: str | None = None,
    value: str | None = None,
) -> pl.DataFrame:
    place = pl.DataFrame({"file": [file], "row": [row], "column": [column], "value": [value]})
    return problems_at(place, severity, cause=cause, remedy=remedy)


def gathered(found: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """All in one frame, by file and row."""
    problems = pl.concat([pl.DataFrame(schema=SCHEMA), *found]).unique(maintain_order=True)
    return problems.sort("file", "row", maintain_order=True)


def errors_in(problems: pl.DataFrame) -> pl.DataFrame:
    return problems.filter(pl.col("severity") == "error")


def describe(problems: pl.DataFrame, *, everything: bool = False) -> list[str]:
    """A line for each problem, errors first. Of very many, those alike share a line."""
    ordered = problems.sort("severity", maintain_order=True)
    if everything or ordered.height <= _MOST_LINES:
        return [_line(**fields) for fields in ordered.iter_rows(named=True)]
    # Causes differ in the rows and values that they quote; the remedy tells the sort.
    sort = ("severity", "column", "remedy")
    lines = []
    for (severity, _, _), alike in ordered.group_by(sort, maintain_order=True):
        lines += [_line(**fields) for fields in alike.head(_MOST_ALIKE).iter_rows(named=True)]
        if (rest := alike.slice(_MOST_ALIKE)).height:
            files = listed(rest["file"].unique(maintain_order=True).to_list(), most=3)
            lines.append(f"{severity}: {rest.height:,} more like this in {files}.")
    return [*lines[:_MOST_LINES], f"`yardload check YARD --all` lists all {ordered.height:,}."]


def _line(file: str, row: int | None, column: str | None, value: str | None, **said: str) -> str:
    place = [
        file,
        row and f"row {row}",
        column and f"column {column}",
        value and f"value {value!r}",
    ]
    return f"{said['severity']}: {', '.join(map(str, filter(None, place)))}: {said['message']}"
