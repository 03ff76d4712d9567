"""What each kind asks of its rows beyond readable values, and how they are stored."""

from collections.abc import Callable

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.ingest.checking.amounts import daily_capacities, weigh
from yardload.tasks.ingest.checking.progress import as_reports
from yardload.tasks.ingest.problems import UnreadableError, errors_in
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values import pipes
from yardload.tasks.ingest.values.materials import listed_materials
from yardload.tasks.settings import Settings
from yardload.tasks.vocabulary.spellings import NOT_SO, WORDS, WORKED_DAY

_MOST_DAYS_OFF = 0.6  # of the days that a list of holidays spans, if those are over two months


def apply_rules(table: Table, settings: Settings) -> None:
    if rule := _RULES.get(table.kind.name):
        rule(table, settings)
    _forgive_minor_columns(table, settings)


def _forgive_minor_columns(table: Table, settings: Settings) -> None:
    """What cannot be read in such a column gets one remark, and sets no row aside."""
    for name in table.layout.sources if table.found else ():
        is_here = pl.col("column") == table.header(name)
        if table.kind.by_name[name].of_painting and not settings.painting.enabled:
            table.forget(is_here)
        elif (
            name in table.layout.minor and (bad := errors_in(table.problems).filter(is_here)).height
        ):
            table.forget(is_here & (pl.col("severity") == "error"))
            values = listed(bad["value"].drop_nulls().unique(maintain_order=True).to_list())
            cause = Message(
                "these values are not understood, and are taken as blank: {values}", values=values
            )
            remedy = Message(
                "say what they mean under [inputs.values.{name}], or use ignore_columns", name=name
            )
            table.warn(name, cause, remedy)


def _items(table: Table, settings: Settings) -> None:
    table.in_order("start_date", "due_date", Message("the due date is before the start"))
    table.in_order("due_date", "paint_due_date", Message("it is due painted before it is due made"))
    if table.found:
        _forgive_sections(table, settings)
    weigh(table, settings)
    _walls(table, settings)


def _forgive_sections(table: Table, settings: Settings) -> None:
    """In a row of steel, the size is a section such as 100x100x10, which is of no use here."""
    unpiped = [
        n for n, family in settings.families.items() if family.measure in ("weight", "count")
    ]
    rows = table.rows.filter(pl.col("family").is_in(unpiped))["row"]
    headers = [table.header(column) for column in ("size", "schedule")]
    is_forgiven = pl.col("row").is_in(rows.implode()) & pl.col("column").is_in(headers)
    unread = table.problems.filter(is_forgiven, column=headers[0])["row"]
    table.rows = table.rows.with_columns(
        size=pl.when(~pl.col("row").is_in(unread.implode())).then("size")
    )
    table.forget(is_forgiven)


def _walls(table: Table, settings: Settings) -> None:
    """Either column may hold a schedule or a thickness; from here on each holds its own."""
    wall = pl.coalesce("wall_mm", "schedule")
    is_thickness = wall.str.starts_with("T")
    table.rows = table.rows.with_columns(
        wall_mm=pl.when(is_thickness).then(wall.str.slice(1).cast(pl.Float64, strict=False)),
        schedule=pl.when(~is_thickness).then(wall),
    )
    for size, schedule in table.rows.select("size", "schedule").drop_nulls().unique().iter_rows():
        if pipes.wall_mm(size, schedule, settings.inputs.pipe_standard) is None:
            table.report(
                (pl.col("size") == size) & (pl.col("schedule") == schedule),
                "schedule",
                Message(
                    '{size:g}" pipe has no schedule {schedule}, so the wall is taken as unknown',
                    size=size,
                    schedule=schedule,
                ),
                Message("give the wall in millimetres, as T-6.35"),
                "warning",
            )


def _welds(table: Table, settings: Settings) -> None:
    _walls(table, settings)
    kind, location = pl.col("weld_type"), pl.col("location")
    is_unwelded = kind.eq_missing("unwelded")
    bolted = table.rows.filter(is_unwelded)["row"]  # a bolt's size is no pipe's
    sizes = [table.header(column) for column in ("size", "schedule", "wall_mm")]
    table.forget(pl.col("row").is_in(bolted.implode()) & pl.col("column").is_in(sizes))
    if "weld_type" in table.texts:
        is_open = (table.texts["weld_type"] == "FW") & (table.rows["weld_type"] == "field")
        if (is_open & table.rows["location"].is_null()).any():
            remedy = Message(
                'if it is a fillet weld, write FW = "welded" under [inputs.values.weld_type]'
            )
            table.warn(
                "weld_type", Message("FW is read as a field weld, which is no shop's work"), remedy
            )
    is_zero = pl.col("size").is_null() & ~is_unwelded & ~table.is_bad
    table.report(
        is_zero, "size", Message("a weld needs a size above 0"), Message("fill in the nominal size")
    )
    table.rows = table.rows.with_columns(
        pl.col("count").fill_null(1),
        location=pl.coalesce(
            pl.when(is_unwelded).then(kind),
            location,
            pl.when(kind == "field").then(kind),
            pl.lit("shop"),
        ),
        record=pl.col("weld_id").fill_null(""),
    )


def _capabilities(table: Table, _: Settings) -> None:
    table.in_order("min_size", "max_size", Message("the largest size is below the smallest"))
    for column in ("material", "material_group"):
        lists = [listed_materials(text or "") or None for text in table.rows[column]]
        materials = pl.Series(column, lists, pl.List(pl.String))
        table.rows = table.rows.with_columns(materials).explode(column)


def _calendar(table: Table, _: Settings) -> None:
    table.in_order("day", "to_day", Message("the range ends before its first day"))
    if not table.layout.lists_days_off:
        return
    # The column beside the days may say yes or no, rather than name the holiday.
    is_worked = pl.col("reason").str.to_lowercase().is_in(["no", *WORDS["flag"]["no"]])
    table.leave_out(table.rows.filter(is_worked)["row"])
    is_opened = pl.col("reason").str.contains(WORKED_DAY) & ~pl.col("reason").str.contains(NOT_SO)
    cause = Message("by this note the day is worked, although it is in a list of days off")
    table.report(is_opened, "reason", cause, Message("remove the note if it is not"), "warning")
    table.rows = table.rows.with_columns(
        capacity_factor=pl.when(is_opened).then(1.0).otherwise("capacity_factor")
    )
    days = table.rows["day"].drop_nulls().unique().cast(pl.Int32).to_list()
    if len(days) > 60 and len(days) > _MOST_DAYS_OFF * (max(days) - min(days)):
        cause = Message("this would close the shops on most days, so it is no list of holidays")
        raise UnreadableError(cause, Message("add a column capacity_factor: 0 is closed, 1 normal"))


def _policies(table: Table, _: Settings) -> None:
    table.in_order("from_date", "to_date", Message("the rule ends before it starts"))
    table.in_order("min_share", "max_share", Message("the greatest share is below the least"))


def _materials(table: Table, _: Settings) -> None:
    table.rows = table.rows.with_columns(material_date=pl.coalesce("material_date", "arrival_date"))


_RULES: dict[str, Callable[[Table, Settings], None]] = {
    "partners": daily_capacities,
    "items": _items,
    "welds": _welds,
    "progress": as_reports,
    "capabilities": _capabilities,
    "calendar": _calendar,
    "policies": _policies,
    "materials": _materials,
}
