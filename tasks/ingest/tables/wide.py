"""Progress that is spread over columns: ticks under the stages, or a column for each day.

Each is rewritten as the columns of an ordinary table of progress, before its values are read.
"""

import re
from dataclasses import replace
from datetime import date

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.problems import problem
from yardload.tasks.ingest.tables.body import tidy
from yardload.tasks.ingest.tables.grid import Grid
from yardload.tasks.ingest.tables.headers import Header, Heading
from yardload.tasks.ingest.tables.layout import Layout, Source, lay_out
from yardload.tasks.ingest.values.dates import DAYS_AHEAD_OF_FACTS, Dates
from yardload.tasks.ingest.values.text import BadValueError, fold
from yardload.tasks.ingest.values.words import CROSSES
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.vocabulary.kinds import ITEMS, PROGRESS
from yardload.tasks.vocabulary.spellings import BLANKS, NO_TICKS, TICKS, WORDS

_FIGURE = r"^\d+([.,]\d+)? ?%?$"
_STAGE_WORDS = {fold(word) for stage, words in WORDS["stage"].items() for word in (stage, *words)}


def ticks_as_status(
    file: str, grid: Grid, layout: Layout
) -> tuple[Grid, Layout, list[pl.DataFrame]]:
    """The furthest stage that is ticked becomes the row's status. Dates among the ticks stay."""
    if not layout.stage_columns or layout.is_worklist:
        return grid, layout, []
    places = {stage: layout.sources[stage].headings[0].place for stage in layout.stage_columns}
    words = tidy(grid.cells, places.values()).select(
        pl.when(pl.col("row") > layout.header.row).then(pl.col(*places.values()).str.to_lowercase())
    )
    written = set(pl.concat(list(words)).drop_nulls().unique())
    ticks, remarks = written & {*TICKS, *(["1"] if written <= {"0", "1"} else [])}, []
    is_korean = re.search("[가-힣]", layout.sources[layout.stage_columns[0]].text)
    if not ticks and not is_korean and (ticks := written & {*CROSSES}):
        remedy = Message("write O for a stage that is reached, or better its date")
        remarks.append(
            problem(file, "warning", Message("an X under a stage is read as a tick"), remedy)
        )
    if not (marks := ticks | (written & {*NO_TICKS, *CROSSES})):
        return grid, layout, []
    reached = [pl.when(words[p].is_in(ticks)).then(pl.lit(stage)) for stage, p in places.items()]
    status = layout.sources.get("stage", Source((Heading(str(len(grid.places)), ("ticks",)),)))
    place = status.headings[0].place
    stated = [pl.col(place).str.strip_chars().replace("", None)] if place in grid.cells else []
    cells = grid.cells.with_columns(
        *(pl.when(~words[p].is_in(marks).fill_null(False)).then(p) for p in places.values()),
        pl.coalesce(*stated, *reached[::-1]).alias(place),
    )
    has_status = layout.has_status or not stated
    layout = replace(layout, sources=layout.sources | {"stage": status}, has_status=has_status)
    return replace(grid, cells=cells, added_columns=int(not stated)), layout, remarks


def days_as_reports(
    grid: Grid, header: Header, inputs: InputSettings, night: date
) -> tuple[Grid, Header] | None:
    """Each row reports its latest entry up to the night, as of the first day that shows it.

    None unless the table names items, has days as headers, and has stages or shares under them.
    """
    days = _days_in(header, inputs, night)
    if not days or not lay_out(header, ITEMS, inputs).missing:
        return None
    layout = lay_out(header, PROGRESS, inputs)
    if layout.missing[:1] != [PROGRESS.required[1]]:  # it needs items, and no dates of its own
        return None
    entries = (
        tidy(grid.cells.filter(pl.col("row") > header.row), days)
        .unpivot(list(days), index="row")
        .filter(~pl.col("value").str.to_lowercase().is_in(BLANKS))
        .with_columns(day=pl.col("variable").replace_strict(days, return_dtype=pl.Date))
        .sort("day")
    )
    value = pl.col("value")
    is_ticked = "stage" in layout.sources and entries["value"].str.to_lowercase().is_in(TICKS).all()
    if not is_ticked and not _tell_progress(entries):
        return None
    latest = (
        entries.filter(pl.col("day") <= night)
        .with_columns(run=value.rle_id().over("row"))
        .filter(pl.col("run") == pl.col("run").max().over("row"))
        .unique("row", keep="first")
    )
    added = {"as of": pl.col("day").cast(pl.String)}
    replaced = set(days)
    if not is_ticked:
        added["status"] = pl.when(~value.str.contains(_FIGURE)).then(value)
        added["% done"] = pl.when(value.str.contains(_FIGURE)).then(value)
        told = (layout.sources[n] for n in ("stage", "percent_done") if n in layout.sources)
        replaced |= {source.headings[0].place for source in told}
    new = [Heading(str(len(grid.places) + n), (name,)) for n, name in enumerate(added)]
    reports = latest.select("row", *(added[each.text].alias(each.place) for each in new))
    cells = grid.cells.join(reports, on="row", how="left", maintain_order="left")
    cells = cells.filter((pl.col("row") <= header.row) | pl.col(new[0].place).is_not_null())
    kept = [heading for heading in header.headings if heading.place not in replaced]
    # The lines no longer have the cells of the file, so what describes those is dropped.
    return Grid(cells, grid.form, grid.sheet), replace(header, headings=(*kept, *new))


def _days_in(header: Header, inputs: InputSettings, night: date) -> dict[str, date]:
    """By place. Days follow each other, so of two orders of day and month the closer is meant."""
    dates = Dates(night, days_ahead=DAYS_AHEAD_OF_FACTS)
    texts = {h.place: h.lines[-1] for h in header.headings if dates.readings(h.lines[-1])}
    readings = []
    for order in ("mdy", "dmy", "ymd") if inputs.date_order == "auto" else (inputs.date_order,):
        try:
            days = {place: dates.parse(text, [order]) for place, text in texts.items()}
        except BadValueError:
            continue
        readings.append({place: day for place, day in days.items() if day and dates.is_near(day)})
    return min(
        filter(None, readings),
        key=lambda days: (max(days.values()) - min(days.values()), abs(night - max(days.values()))),
        default={},
    )


def _tell_progress(entries: pl.DataFrame) -> bool:
    """Figures that fall, or pass 100, are hours or pieces a day, and no share that is done."""
    is_figure = pl.col("value").str.contains(_FIGURE)
    share = pl.col("value").str.strip_chars(" %").str.replace(",", ".").cast(pl.Float64)
    bare = entries.filter(is_figure, ~pl.col("value").str.ends_with("%"))
    if bare.select(((share.diff().over("row") < 0) | (share > 100)).any()).item():
        return False
    words = [fold(word) in _STAGE_WORDS for word in entries.filter(~is_figure)["value"]]
    return entries.height > 2 * words.count(False)
