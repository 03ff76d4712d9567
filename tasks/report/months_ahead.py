"""Held and coming work against capacity, week by week, from the rows of `capacity_outlook`."""

import polars as pl
from markupsafe import Markup

from yardload.tasks.report.svg import Plot, box, path, picture
from yardload.tasks.report.views import Row
from yardload.tasks.report.words import Words

POOL = ("family", "material_group")  # the work that one set of shops can share


def pool_name(say: Words, week: Row) -> str:
    return " ".join(filter(None, (say.term("family", week["family"]), week["material_group"])))


def first_short(weeks: pl.DataFrame) -> pl.DataFrame:
    """Each pool's first week that is short, the earliest first.

    A material group is left out where its whole family is short by then, which says more.
    """
    short = weeks.filter(pl.col("shortfall") > 0).sort("week", *POOL)
    short = short.unique(POOL, keep="first", maintain_order=True)
    is_whole = pl.col("material_group").is_null()
    family_from = pl.col("week").filter(is_whole).first().over("family")
    return short.filter(is_whole | (pl.col("week") < family_from).fill_null(True))


def shortages(say: Words, weeks: pl.DataFrame) -> list[str]:
    """A sentence for each pool that runs short, or one that none does."""
    short = first_short(weeks).to_dicts()
    sentences = [say("ahead.short", pool=pool_name(say, week), **week) for week in short]
    return sentences or [say("ahead.enough")]


def weeks_chart(say: Words, weeks: list[Row], width: int, height: int) -> Markup:
    """One pool's work as bars, against its capacity as a line."""
    highest = max(max(week["work"], week["capacity"]) for week in weeks)
    plot = Plot(width, height, [week["week"] for week in weeks], highest)
    parts = plot.axes(lambda work: f"{work:,g}")
    for place, week in enumerate(weeks):
        work = week["work"]
        for style, low, high in (
            ("booked", 0, work - week["coming_work"]),
            ("new", work - week["coming_work"], work),
            ("overload", work - week["shortfall"], work),
        ):
            size = plot.each - 4, max(plot.y(low) - plot.y(high), 0.0)
            parts.append(box(plot.x(place) + 2, plot.y(high), *size, style))
        parts.append(
            box(plot.x(place), 0, plot.each, plot.bottom, "hover", say("ahead.week", **week))
        )
    steps = [
        (plot.x(place + side), plot.y(week["capacity"]))
        for place, week in enumerate(weeks)
        for side in (0, 1)
    ]
    label = f"{say('title.months_ahead')}: {pool_name(say, weeks[0])}"
    return picture(width, height, label, [*parts, path(steps, "capacity")])
