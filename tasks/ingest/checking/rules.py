"""What each kind asks of its rows beyond readable values, and how they are stored."""

from collections.abc import Callable

import polars as pl

from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values import pipes
from yardload.tasks.ingest.values.materials import listed_materials
from yardload.tasks.settings import Settings
from yardload.tasks.vocabulary.kinds import STAGE_COLUMNS


def apply_rules(table: Table, settings: Settings) -> None:
    if rule := _RULES.get(table.kind.name):
        rule(table, settings)
    _forgive_minor_columns(table, settings)


def _forgive_minor_columns(table: Table, settings: Settings) -> None:
    if not table.found:
        return
    read = [column for column in table.kind.columns if column.name in table.layout.sources]
    minor = [table.header(column.name) for column in read if column.is_minor]
    idle = [table.header(c.name) for c in read if c.of_painting and not settings.painting.enabled]
    column = pl.col("column").fill_null("")
    severity = pl.when(column.is_in(minor)).then(pl.lit("warning")).otherwise("severity")
    table.found = [
        found.filter(~column.is_in(idle)).with_columns(severity=severity) for found in table.found
    ]


def _in_order(table: Table, low: str, high: str, cause: str) -> None:
    remedy = f"correct {table.header(low)} or {table.header(high)}"
    cause_with_value = pl.format(f"{cause} ({{}})", pl.col(low).cast(pl.String))
    table.report(pl.col(low) > pl.col(high), high, cause_with_value, remedy)


def _items(table: Table, settings: Settings) -> None:
    _in_order(table, "start_date", "due_date", "the due date is before the start")
    _in_order(table, "due_date", "paint_due_date", "it is due painted before it is due made")
    if table.found:
        _forgive_sections(table, settings)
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
    table.found = [found.filter(~is_forgiven.fill_null(False)) for found in table.found]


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
                f'{size:g}" pipe has no schedule {schedule}, so the wall is taken as unknown',
                "give the wall in millimetres, as T-6.35",
                "warning",
            )


def _welds(table: Table, settings: Settings) -> None:
    _walls(table, settings)
    is_zero = pl.col("size").is_null() & ~table.is_bad
    table.report(is_zero, "size", "a weld needs a size above 0", "fill in the nominal size")
    table.rows = table.rows.with_columns(
        pl.col("count").fill_null(1),
        pl.col("location").fill_null("shop"),
        record=pl.col("weld_id").fill_null(""),
    )


def _progress(table: Table, settings: Settings) -> None:
    """Turn each date in a column of its own into a report of that stage."""
    reported, happened = pl.col("report_date"), pl.col("event_date")
    for column in ("event_date", *table.layout.stage_columns):
        _in_order(table, column, "report_date", f"the report is dated before {column}")
    _in_order(table, "shipped", "painted", "it cannot leave the painter before it leaves the maker")
    if not settings.painting.enabled and (table.rows["stage"] == "painted").any():
        remedy = "report shipped when an item leaves its maker, or set painting.enabled = true"
        table.warn("stage", "painted counts for nothing while painting is off", remedy)
    is_dateless = reported.is_null() & happened.is_null()
    table.rows = table.rows.filter(pl.col("stage").ne_missing("not_started") | ~is_dateless)
    is_stated = pl.col("stage").is_not_null() | pl.col("percent_done").is_not_null()
    is_undated = is_stated & is_dateless & ~table.is_bad
    table.report(is_undated, "report_date", "the report has no date", "fill in the date")
    reports = [table.rows.filter(is_stated).with_columns(record=pl.lit(None, pl.String))]
    reports += [
        table.rows.filter(pl.col(stage).is_not_null()).with_columns(
            stage=pl.lit(stage),
            event_date=stage,
            percent_done=None,
            remark=None,
            record=pl.lit(stage),
        )
        for stage in table.layout.stage_columns
    ]
    day = pl.coalesce(reported, happened)
    table.rows = (
        pl.concat(reports, how="vertical_relaxed")
        .drop(STAGE_COLUMNS)
        .with_columns(
            report_date=day,
            # One date alone says nothing of how promptly the shop reports.
            event_date=pl.when(reported.is_not_null()).then(happened),
            record=pl.col("record").fill_null(
                pl.concat_str(day, "stage", separator=" ", ignore_nulls=True)
            ),
        )
    )


def _capabilities(table: Table, _: Settings) -> None:
    _in_order(table, "min_size", "max_size", "the largest size is below the smallest")
    for column in ("material", "material_group"):
        listed = [listed_materials(text or "") or None for text in table.rows[column]]
        materials = pl.Series(column, listed, pl.List(pl.String))
        table.rows = table.rows.with_columns(materials).explode(column)


def _calendar(table: Table, _: Settings) -> None:
    _in_order(table, "day", "to_day", "the range ends before its first day")


def _policies(table: Table, _: Settings) -> None:
    _in_order(table, "from_date", "to_date", "the rule ends before it starts")
    _in_order(table, "min_share", "max_share", "the greatest share is below the least")


_RULES: dict[str, Callable[[Table, Settings], None]] = {
    "items": _items,
    "welds": _welds,
    "progress": _progress,
    "capabilities": _capabilities,
    "calendar": _calendar,
    "policies": _policies,
}
