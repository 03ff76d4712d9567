"""What is wrong with the inputs, where, and how to mend it."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from string import Formatter
from typing import Any, Literal

import polars as pl

from yardload.tasks.common.messages import Message, from_wording, joined, restored, wording_of
from yardload.tasks.common.phrases import listed
from yardload.tasks.errors import UsageError

Severity = Literal["error", "warning"]

SCHEMA = pl.Schema(
    {"file": pl.String(), "row": pl.Int64()}
    | dict.fromkeys(("column", "value", "severity", "cause", "remedy", "message"), pl.String())
    | {"wording": pl.String()}
)
_LONGEST_VALUE = 200
_MOST_LINES = 200
_MOST_ALIKE = 5
_SEVERITIES = {"error": Message("error"), "warning": Message("warning")}


class InputError(UsageError):
    """The inputs cannot be used. `problems` holds all that was found, not only the first."""

    def __init__(self, problems: pl.DataFrame, reasons: Sequence[str] = ()) -> None:
        super().__init__(joined("\n", [*describe(problems), *reasons]))
        self.problems = problems

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problems,), {"args": self.args}


class UnreadableError(Exception):
    """A file, or a sheet, of which nothing can be used."""

    def __init__(self, cause: Message, remedy: Message, row: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.remedy, self.row = cause, remedy, row

    def as_problem(self, file: str) -> pl.DataFrame:
        return problem(file, "error", self.cause, self.remedy, row=self.row)


@dataclass
class Notes:
    """Warnings about one file. They are kept as text, because a frame for each would be slow."""

    file: str
    warnings: list[dict[str, Any]] = field(default_factory=list)

    def warn(self, cause: Message, remedy: Message, row: int | None = None) -> None:
        said = {"cause": cause, "remedy": remedy, "wording": wording_of(sentence(cause, remedy))}
        self.warnings.append({"file": self.file, "row": row, **said})


def sentence(cause: str, remedy: str) -> Message:
    return Message("{cause:capital}; {remedy}.", cause=cause, remedy=remedy)


def row_by_row(id: str, /, **values: str | pl.Expr) -> pl.Expr:
    """A `Message` for each row, as a struct of text and wording. Its blanks take no formats."""
    texts = {
        name: value.cast(pl.String) if isinstance(value, pl.Expr) else pl.lit(value)
        for name, value in values.items()
    }
    pieces = [
        piece
        for words, name, _, _ in Formatter().parse(id)
        for piece in ([pl.lit(words), texts[name]] if name else [pl.lit(words)])
    ]
    fields = texts | {name: _as_struct(it) for name, it in values.items() if isinstance(it, str)}
    wording = _struct(id, fields).struct.json_encode()
    return pl.struct(text=pl.concat_str(pieces), wording=wording)


def looked_up(keys: pl.Expr, messages: Mapping[str, Message]) -> pl.Expr:
    """Each row's message by its key, in the form of `row_by_row`."""
    wordings = {key: wording_of(message) for key, message in messages.items()}
    return pl.struct(text=keys.replace(dict(messages)), wording=keys.replace(wordings))


def _as_struct(value: object) -> pl.Expr:
    if not isinstance(value, Message):
        return pl.lit(value)
    return _struct(value.id, {name: _as_struct(each) for name, each in value.values.items()})


def _struct(id: str, values: Mapping[str, pl.Expr]) -> pl.Expr:
    return pl.struct(pl.lit(id).alias("id"), *(it.alias(name) for name, it in values.items()))


def _text_and_wording(said: Message | pl.Expr) -> tuple[pl.Expr, pl.Expr]:
    if isinstance(said, Message):
        return pl.lit(said), pl.lit(wording_of(said))
    return said.struct.field("text"), said.struct.field("wording")


def problems_at(
    places: pl.DataFrame,
    severity: Severity,
    *,
    cause: Message | pl.Expr,
    remedy: Message | pl.Expr,
    **place: str,
) -> pl.DataFrame:
    """A problem for each row of `places`. Its file, row, column and value are given, or there."""
    (why, why_wording), (how, how_wording) = map(_text_and_wording, (cause, remedy))
    start = pl.lit(json.dumps(sentence("", "").id))
    wording = pl.concat_str(
        pl.lit('{"id": '), start, pl.lit(', "cause": '), why_wording,
        pl.lit(', "remedy": '), how_wording, pl.lit("}"),
    )  # fmt: skip
    given = {name: pl.lit(text) for name, text in place.items()}
    return completed(places.with_columns(**given, cause=why, remedy=how, wording=wording), severity)


def completed(found: pl.DataFrame, severity: Severity) -> pl.DataFrame:
    """Rows with a cause and a remedy, given all the columns of a problem."""
    found = found.with_columns(severity=pl.lit(severity))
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
    cause: Message,
    remedy: Message,
    *,
    row: int | None = None,
    column: str | None = None,
    value: str | None = None,
) -> pl.DataFrame:
    place = {"file": file, "row": row, "column": column, "value": value}
    said = {"cause": cause, "remedy": remedy, "wording": wording_of(sentence(cause, remedy))}
    return completed(pl.DataFrame([place | said]), severity)


def gathered(found: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """All in one frame, by file and row."""
    problems = pl.concat([pl.DataFrame(schema=SCHEMA), *found]).unique(maintain_order=True)
    return problems.sort("file", "row", maintain_order=True)


def errors_in(problems: pl.DataFrame) -> pl.DataFrame:
    return problems.filter(pl.col("severity") == "error")


def causes_of(problems: pl.DataFrame) -> list[Message]:
    return [from_wording(wording).values["cause"] for wording in problems["wording"]]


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
            lines.append(
                Message(
                    "{severity}: {rest:,} more like this in {files}.",
                    severity=_SEVERITIES[severity],
                    rest=rest.height,
                    files=files,
                )
            )
    return [
        *lines[:_MOST_LINES],
        Message("`yardload check YARD --all` lists all {count:,}.", count=ordered.height),
    ]


def _line(file: str, row: int | None, column: str | None, value: str | None, **said: str) -> str:
    place = [
        file,
        Message("row {row}", row=row) if row else "",
        Message("column {column}", column=column) if column else "",
        Message("value {value!r}", value=value) if value else "",
    ]
    message = restored(said["message"], said["wording"])
    return joined(": ", [_SEVERITIES[said["severity"]], joined(", ", filter(None, place)), message])
