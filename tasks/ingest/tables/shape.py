"""What can be wrong with a table's columns and lines, whatever its values are."""

import re
from collections.abc import Sequence

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import either
from yardload.tasks.ingest.problems import UnreadableError, problem, problems_at, row_by_row
from yardload.tasks.ingest.tables.body import tidy
from yardload.tasks.ingest.tables.fitting import Sample
from yardload.tasks.ingest.tables.grid import Grid
from yardload.tasks.ingest.tables.headers import Heading
from yardload.tasks.ingest.tables.layout import Layout
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values.text import fold, plain
from yardload.tasks.vocabulary.kinds import CAPABILITIES, ITEMS
from yardload.tasks.vocabulary.spellings import HEADERS, PREDECESSORS, TELLING_WORDS

_HARMLESS = set(map(fold, ("no", "name", *HEADERS["name"], *HEADERS["reason"])))


def missing_columns(file: str, grid: Grid, layout: Layout) -> list[pl.DataFrame]:
    """A header is offered for each only if its values fit."""
    problems, sample = [], Sample(grid, layout.header)
    for group in layout.missing:
        guesses = sample.guesses(layout.ignored, layout.kind, group)
        offers = [(guess.heading, guess.column) for guess in guesses]
        needed = layout.kind.by_name[group[0]]
        offers += [(each, group[0]) for each in layout.header.unnamed if sample.fits(each, needed)]
        heading, column = offers[0] if offers else (None, group[0])
        key = f"{layout.kind.name}.{column}"
        setting = f'{key} = "{heading.text}"' if heading else ""
        if not heading:
            remedy = Message(
                'add one, or write {key} = "its header" under [inputs.columns] in yardload.toml',
                key=key,
            )
        elif heading in layout.header.unnamed:
            remedy = Message(
                "if it is there without a header, give it one or write {setting} under "
                "[inputs.columns] in yardload.toml",
                setting=setting,
            )
        else:
            remedy = Message(
                "if {header} is meant, rename it or write {setting} under [inputs.columns] "
                "in yardload.toml",
                header=heading.text,
                setting=setting,
            )
        cause = Message(
            "this table of {kind} has no column {group}",
            kind=layout.kind.name,
            group=either(group[:2]),
        )
        row = layout.header.row
        problems.append(problem(file, "error", cause, remedy, row=row, column=group[0]))
    return problems


def check_headers(table: Table) -> None:
    """Report a column that stands twice."""
    layout = table.layout
    for name, source in layout.sources.items():
        chosen = source.headings[0]
        for rival in (rival for rival in source.rivals if _differ(table, chosen, rival)):
            if rival.text == chosen.text and name not in layout.minor:
                cause = Message(
                    "two columns are called {header}, and they differ", header=chosen.text
                )
                raise UnreadableError(cause, Message("rename or remove one"), layout.header.row)
            cause = Message(
                "this is read as {name}, although {header} could be too",
                name=name,
                header=rival.text,
            )
            table.warn(
                name,
                cause,
                Message(
                    'to settle it, write {name} = "{header}" under [inputs.columns] in '
                    "yardload.toml",
                    name=name,
                    header=chosen.text,
                ),
            )


def check_ignored(tables: Sequence[Table], ignore_columns: Sequence[str]) -> None:
    """Name each column that none of a sheet's tables reads, and that looks as if it matters."""
    table, layout = tables[0], tables[0].layout
    read = {name for each in tables for name in each.layout.present}
    read |= {"weight_kg"} if read & {"total_weight_kg", "unit_weight_kg", "work"} else set()
    absent = [name for name in table.kind.by_name if name not in read]
    meant = dict(layout.near_misses(absent, cutoff=0.85))
    unwanted = set(map(fold, ignore_columns))
    for heading in layout.ignored:
        names = set(map(fold, heading.names))
        if names & unwanted or any(heading not in each.layout.ignored for each in tables):
            continue
        if table.kind is ITEMS and re.search(PREDECESSORS, plain(heading.text)):
            cause = Message("Yardload cannot follow this column: no item waits for another")
            remedy = Message("give the later item a material_date, and list this in ignore_columns")
            table.warn(heading.text, cause, remedy)
        elif name := meant.get(heading.text) or _told_of(table, heading, read):
            remedy = Message(
                'rename it, write {name} = "{header}" under [inputs.columns] in '
                "yardload.toml, or list it in ignore_columns",
                name=name,
                header=heading.text,
            )
            table.warn(
                heading.text,
                Message("this column is ignored, but looks like {name}", name=name),
                remedy,
            )
        elif table.kind is CAPABILITIES and names.isdisjoint(_HARMLESS):
            # There, what is not read lets a shop take too much.
            remedy = Message(
                "name it under [inputs.columns] in yardload.toml, or list it in ignore_columns"
            )
            table.warn(
                heading.text, Message("this column is not read, so it limits nothing"), remedy
            )


def _told_of(table: Table, heading: Heading, read: set[str]) -> str | None:
    """The column that a word in the header points to. A hold may stand beside any status."""
    for name, words in TELLING_WORDS.get(table.kind.name, {}).items():
        is_open = name not in read or name == "stage" or name in table.layout.defaults
        if is_open and re.search(words, plain(heading.text).replace("_", " ")):
            return name if tidy(table.cells, [heading.place])[heading.place].count() else None
    return None


def _differ(table: Table, chosen: Heading, rival: Heading) -> bool:
    cells = tidy(table.cells, (chosen.place, rival.place)).drop_nulls(rival.place)
    return cells[rival.place].ne_missing(cells[chosen.place]).any()


def check_lines(table: Table) -> None:
    """In a text file, a line with too many or too few cells has its values in the wrong columns."""
    grid, widths = table.grid, table.texts["width"]
    if not grid.separator or widths.is_empty() or not table.layout.header.row:
        return
    expected = grid.cells.filter(pl.col("row") == table.layout.header.row)["width"].item()
    named = 1 + max(int(heading.place) for heading in table.layout.header.headings)
    is_regular = (widths == expected).sum() > len(widths) / 2
    is_last_short = widths[-1] < named and table.texts["row"][-1] == grid.cells["row"][-1]
    if grid.ends_mid_line and is_last_short and len(widths) > 2 and (widths < named).sum() == 1:
        cause = Message("the file ends in the middle of this row, like an unfinished copy")
        raise UnreadableError(
            cause, Message("copy it again, or complete the row"), table.texts["row"][-1]
        )
    if (widths == expected).all():
        return
    places = grid.places[expected : len(grid.places) - grid.added_columns]
    beyond = [pl.col(place).str.strip_chars().fill_null("") != "" for place in places]
    is_long = pl.any_horizontal(False, *beyond) | ((pl.col("width") > expected) & is_regular)
    is_short = (pl.col("width") < named) & is_regular
    counts = row_by_row(
        "the row has {cells} cells, but the header has {expected}",
        cells=pl.col("width"),
        expected=str(expected),
    )
    if not (long := table.cells.filter(is_long)).is_empty():
        remedy = Message(
            "put quotation marks around any value that holds a {separator!r}",
            separator=grid.separator,
        )
        table.found.append(problems_at(long, "error", file=table.file, cause=counts, remedy=remedy))
    if not (short := table.cells.filter(is_short)).is_empty():
        remedy = Message("check that it is the last cells that are left out")
        table.found.append(
            problems_at(short, "warning", file=table.file, cause=counts, remedy=remedy)
        )
