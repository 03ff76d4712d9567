"""The chart of the months ahead, for whichever family and material group the visitor picks."""

import polars as pl
from nicegui import ui

from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import card, choice, heading, markup, note, row
from yardload.tasks.report.months_ahead import POOL, first_short, pool_name, shortages, weeks_chart


def months_ahead(visit: Visit, weeks: pl.DataFrame) -> None:
    """From rows of `capacity_outlook`. It opens on what falls furthest short."""
    if weeks.is_empty():
        return
    say = visit.say
    parts = weeks.sort(*POOL, "week").partition_by(POOL)
    pools = {pool_name(say, part.row(0, named=True)): part.to_dicts() for part in parts}
    short = first_short(weeks).sort(pl.col("capacity") / pl.col("work"))
    first = pl.concat([short, weeks.filter(family=visit.family).sort(POOL), weeks])

    def draw() -> None:
        with chart.clear():
            markup(weeks_chart(say, pools[chosen.value], 760, 220))

    with card().classes("months-ahead"):
        with row():
            heading(say("title.months_ahead")).classes("grow")
            names = {name: f"{name} ({own[0]['work_unit']})" for name, own in pools.items()}
            chosen = choice(say("items.show"), names, pool_name(say, first.row(0, named=True)))
            chosen.classes("wide").on_value_change(draw)
        for sentence in shortages(say, weeks):
            ui.label(sentence).classes("marked")
        chart = ui.element().classes("sideways")
        draw()
        markup(visit.parts.legend("weeks", ("booked", "new", "overload", "capacity")))
        note(say("ahead.help"))
