"""What a person sees in a sheet beyond its values. It is known once the columns are."""

import re
from collections import defaultdict
from dataclasses import replace

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.problems import problem
from yardload.tasks.ingest.tables.grid import UNCALCULATED, Formatted, Grid, Merge
from yardload.tasks.ingest.tables.layout import Layout
from yardload.tasks.ingest.tables.number_formats import parse_format
from yardload.tasks.ingest.values import numbers, sizes
from yardload.tasks.ingest.values.text import plain
from yardload.tasks.vocabulary.kinds import ValueType

# Merged over several rows, these are their total. Any other merged cell holds for each row.
_AMOUNTS = (
    "joint_count",
    "count",
    "quantity",
    "weight_kg",
    "total_weight_kg",
    "surface_m2",
    "work",
)
_NUMBER = re.compile(r"\d+(\.\d+)?")


def as_shown(file: str, grid: Grid, layout: Layout) -> tuple[Grid, list[pl.DataFrame]]:
    """The grid with the meaning of its formats and merged cells written out, and any remarks."""
    names = {h.place: name for name, source in layout.sources.items() for h in source.headings}
    cells, remarks = grid.cells, []
    for place, name in names.items():
        merges = [m for m in grid.merges if str(m.place) == place and m.first > layout.header.row]
        formats = {f.row: f for f in grid.formatted if str(f.place) == place}
        if not merges and not formats:
            continue
        texts = cells[place].to_list()
        # Only a merged cell's first row has its format.
        formats |= {row: formats[m.first] for m in merges if m.first in formats for row in m.rows}
        if name in _AMOUNTS and (shared := _share(texts, merges, cells, layout, name)):
            cause = Message(
                "a cell merged over several rows is taken as their total, and shared equally"
            )
            remedy = Message("unmerge it, and give each row its own number")
            header = layout.sources[name].text
            remarks.append(problem(file, "warning", cause, remedy, row=shared[0], column=header))
        for row, cell in formats.items():
            if row <= len(texts) and re.fullmatch(r"\d[\d.,]*", texts[row - 1] or ""):
                texts[row - 1] = _formatted(texts[row - 1], cell, layout.type(name))
        cells = cells.with_columns(pl.Series(place, texts, pl.String))
    return replace(grid, cells=_without_spare_formulas(cells, names, layout)), remarks


def _formatted(number: str, cell: Formatted, sort: ValueType) -> str:
    """An id as it is shown, and a measure with its unit. Elsewhere a format is only decoration."""
    if not (shown := parse_format(cell.code)):
        return number
    if sort in ("id", "text", "material"):
        return number if cell.is_text else shown.label(number)
    before, unit = (plain(shown.texts[end]).strip("() ") for end in (0, -1))
    is_measure = {
        "mass": unit in numbers.KILOGRAMS,
        "length": unit in numbers.MILLIMETRES,
        "wall": unit in ("mm", "in", "inch", '"'),
        **dict.fromkeys(("size", "size_limit"), bool(sizes.size_unit(before or unit))),
    }
    if not is_measure.get(sort) or (cell.is_text and shown.scale > 1):
        return number
    if not cell.is_text:  # a number typed as text is not shown with the unit, but is meant in it
        number = f"{float(number) / shown.scale:.12g}"
        number += "0" * bool(re.match(numbers.EITHER_MARK, number))  # 1.234 could be in thousands
    return f"{before}{number}" if sizes.size_unit(before) else f"{number} {unit}"


def _share(
    texts: list[str | None], merges: list[Merge], cells: pl.DataFrame, layout: Layout, name: str
) -> list[int]:
    """Divide each merged amount among the things beside it. Returns the first row of each."""
    key = layout.sources.get(next((k for k in ("weld_id",) if k in layout.kind.key), "item_id"))
    places = [heading.place for heading in key.headings] if key else ["row"]
    column, shared = layout.kind.by_name[name], []
    keys = cells.select(places).rows()
    for merge in merges:
        things = defaultdict(list)  # rows that repeat an item are still one item
        for row in (row for row in merge.rows if row <= len(keys) and any(keys[row - 1])):
            things[keys[row - 1]].append(row)
        if len(things) < 2:
            continue
        digits, unit = numbers.split_unit(texts[merge.first - 1] or "")
        if not _NUMBER.fullmatch(digits := re.sub(r",(?=\d{3}\b)", "", digits)):
            continue
        total, is_count = float(digits), column.type == "count"
        if is_count and total < len(things) and name == "quantity":  # so it can only be for each
            continue
        for number, rows in enumerate(things.values()):
            part = total / len(things)
            if is_count:
                part = total // len(things) + (number < total % len(things))
            for row in rows:
                texts[row - 1] = f"{part:.{0 if is_count else 6}f} {unit}".strip()
        shared.append(merge.first)
    return shared


def _without_spare_formulas(
    cells: pl.DataFrame, names: dict[str, str], layout: Layout
) -> pl.DataFrame:
    """Formulas that were filled down below a table do not make rows of data."""
    if (
        not names
        or not cells.select(pl.any_horizontal(pl.col(*names) == UNCALCULATED).any()).item()
    ):
        return cells
    keys = [place for place, name in names.items() if name in layout.kind.required[0]]
    is_spare = pl.all_horizontal(
        pl.col(*names).fill_null(UNCALCULATED) == UNCALCULATED, pl.col(keys).is_null()
    )
    return cells.with_columns(pl.when(~is_spare).then(pl.col(*names)))
