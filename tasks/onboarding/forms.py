"""Inputs for people to fill in: the templates of a new yard, and rejected rows to mend."""

from collections import Counter
from datetime import date
from pathlib import Path
from typing import Any

import polars as pl

from yardload.tasks.common.messages import from_wording
from yardload.tasks.ingest.problems import errors_in
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values.materials import GROUP_NAMES
from yardload.tasks.ingest.values.pipes import SCHEDULES
from yardload.tasks.report import sheets
from yardload.tasks.report.words import Words
from yardload.tasks.settings import Settings
from yardload.tasks.settings.report import Language
from yardload.tasks.vocabulary.kinds import KINDS, Column, Kind
from yardload.tasks.vocabulary.spellings import WORDS

WORKBOOK_TEMPLATE = "yard.xlsx"
_PREPARED_ROWS = 20_000


def template_rows(kind: Kind, *, examples: bool) -> pl.DataFrame:
    types = {c.name: pl.Date if c.type == "date" else pl.String for c in kind.columns}
    return pl.DataFrame(list(kind.examples) if examples else [], types)


def write_workbook_template(path: Path, settings: Settings, today: date, *, examples: bool) -> None:
    """A sheet for each kind. Required columns are yellow, and each explains itself when clicked."""
    with sheets.open_workbook(path, today) as book:
        for kind in KINDS.values():
            required = {group[0] for group in kind.required}
            columns = [
                # Text cells keep 007 and 3/4 as they are typed.
                sheets.Column(
                    name,
                    len(name) + 6,
                    "date" if column.type == "date" else "text",
                    name in required,
                )
                for name, column in kind.by_name.items()
            ]
            sheet = book.add_table(kind.name, columns, template_rows(kind, examples=examples))
            for place, column in enumerate(kind.columns):
                rule = _validation(kind, column, settings) | {"input_message": column.meaning}
                sheet.data_validation(1, place, _PREPARED_ROWS, place, rule)


def _validation(kind: Kind, column: Column, settings: Settings) -> dict[str, Any]:
    suggestions = {
        "material": list(GROUP_NAMES),
        "schedule": [f"S-{schedule}" for schedule in SCHEDULES],
    }
    if column.name == "partner_id" and kind.name != "partners":
        return {"validate": "list", "source": "=partners!$A$2:$A$1000", "show_error": False}
    if column.type in suggestions:
        return {"validate": "list", "source": suggestions[column.type], "show_error": False}
    if column.type in WORDS:
        choices = settings.families if column.type == "family" else WORDS[column.type]
        return {"validate": "list", "source": list(choices)}
    if column.type == "date":
        return {"validate": "date", "criteria": ">", "value": date(2000, 1, 1)}
    return {"validate": "any"}


def write_rejects(path: Path, tables: list[Table], today: date, language: Language) -> None:
    """The rows set aside, under their own headers, so that the mended workbook can be read."""
    used: Counter[str] = Counter()
    with sheets.open_workbook(path, today) as book:
        for table in tables:
            used[kind := table.kind.name] += 1
            rows = _rejected(table, language)
            columns = [
                sheets.Column(name, 70 if name == "problem" else 14, is_to_fill=name == "problem")
                for name in rows.columns
            ]
            book.add_table(kind if used[kind] == 1 else f"{kind} {used[kind]}", columns, rows)


def _rejected(table: Table, language: Language) -> pl.DataFrame:
    errors = errors_in(table.problems)
    say = Words(language)
    messages = {each: say.message(from_wording(each)) for each in errors["wording"].unique()}
    message = pl.col("wording").replace(messages)
    said = pl.concat_str("column", message, separator=": ", ignore_nulls=True)
    problems = errors.group_by("row").agg(problem=said.str.join(" "))
    cells = {
        f"{heading.text} ({heading.unit})" if heading.unit else heading.text: pl.col(heading.place)
        for source in table.layout.sources.values()
        for heading in source.headings
    }
    return table.grid.cells.join(problems, on="row", maintain_order="left").select(
        *(cell.str.strip_suffix(" 00:00:00").alias(header) for header, cell in cells.items()),
        "problem",
        found_in=pl.format("{}, row {}", pl.lit(table.file), "row"),
    )
