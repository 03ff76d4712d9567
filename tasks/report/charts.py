"""The charts, as inline SVG. Their colours are in templates/parts.css."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import groupby
from unicodedata import east_asian_width

from markupsafe import Markup

from yardload.tasks.report.accuracy import errors
from yardload.tasks.report.svg import Plot, box, day_labels, path, picture, tag, text
from yardload.tasks.report.views import FamilyView, Row
from yardload.tasks.report.words import Words, percent

Link = Callable[[str, date | None], str]  # from a shop, and perhaps one of its days

_ROW_HEIGHT = 24
_LONGEST_LABEL = 14


def heat_map(say: Words, view: FamilyView, width: int, link: Link | None = None) -> Markup:
    """A row for each shop and a cell for each day, with the load in per cent where it fits."""
    days = [day["from_day"] for day in max(view.loads.values(), key=len)]
    if not days:
        return Markup()
    labels = {shop: _shortened(shop) for shop in view.loads}
    left = 16 + max(map(_width, labels.values()))
    each = min((width - left - 10) / len(days), 48)
    parts = day_labels(days, left, each, 12)
    for place, shop in enumerate(view.shops):
        name, y = shop["partner_id"], 18 + _ROW_HEIGHT * place
        label = tag(
            "g", tag("title", shop["name"] or name), text(left - 8, y + 16, labels[name], "end")
        )
        parts.append(tag("a", label, href=link(name, None)) if link else label)
        for column, day in enumerate(view.loads[name]):
            cell = _cell(say, day, shop["virtual_share"], left + each * column, y, each)
            parts += [tag("a", *cell, href=link(name, day["day"]), tabindex=-1)] if link else cell
    return picture(width, 20 + _ROW_HEIGHT * len(view.shops), say("title.heat_map"), parts)


def heat(ratio: float | None, virtual_share: float) -> str:
    """The style of a day with that load."""
    if ratio is None:
        return "closed"
    shown = round(ratio, 2)  # so that a cell that reads 100 is never marked as beyond it
    if shown > 1:
        return "overload" if shown > round(1 + virtual_share, 2) else "virtual"
    return f"load{min(int(shown * 5), 4)}"


def slot_chart(
    say: Words, shop: Row, days: list[Row], width: int, height: int, *, has_tips: bool = True
) -> Markup:
    """A shop's booked and new work by day, against its capacity and its virtual slots."""
    if not days:
        return Markup()
    booked = [day["booked_work"] for day in days]
    total = [day["booked_work"] + day["new_work"] for day in days]
    real = [day["capacity"] for day in days]
    virtual = [capacity * (1 + shop["virtual_share"]) for capacity in real]
    plot = Plot(width, height, [day["from_day"] for day in days], max(*total, *virtual))

    def edge(values: Sequence[float]) -> list[tuple[float, float]]:
        return [(plot.x(i + side), plot.y(v)) for i, v in enumerate(values) for side in (0, 1)]

    def band(lower: Sequence[float], upper: Sequence[float], style: str) -> Markup:
        return path(edge(upper) + edge(lower)[::-1], style)

    parts = [
        band(real, virtual, "virtual-band"),
        *plot.axes(lambda work: f"{work:,g}"),
        band([0.0] * len(days), booked, "booked"),
        band(booked, total, "new"),
        # In pieces, so that the line does not plunge on every closed day.
        *(
            path(points, "capacity")
            for is_closed, points in groupby(edge(real), lambda point: point[1] == plot.bottom)
            if not is_closed
        ),
    ]
    if has_tips:
        parts += [
            box(plot.x(place), 0, plot.each, plot.bottom, "hover", _tip(say, day))
            for place, day in enumerate(days)
        ]
    return picture(width, height, say("title.slots_of", shop=shop["partner_id"]), parts)


def capacity_chart(say: Words, nights: list[Row], width: int, height: int) -> Markup:
    """A shop's declared, measured and planned capacity, from its rows of `partner_capacities`."""
    days = [night["run_date"] for night in nights]
    lines = ("declared_capacity", "measured_capacity", "capacity")
    plot = Plot(
        width, height, days, max(n[name] for n in nights for name in (*lines, "measured_high"))
    )

    def edge(name: str) -> list[tuple[float, float]]:
        return [
            (plot.x(i + side), plot.y(n[name])) for i, n in enumerate(nights) for side in (0, 1)
        ]

    parts = [
        path(edge("measured_high") + edge("measured_low")[::-1], "interval"),
        *plot.axes(lambda work: f"{work:,g}"),
        *(path(edge(name), f"line of-{name}") for name in lines),
        *(
            box(plot.x(place), 0, plot.each, plot.bottom, "hover", say("text.capacities", **night))
            for place, night in enumerate(nights)
        ),
    ]
    return picture(width, height, say("title.capacities"), parts)


def trend(say: Words, cards: list[Row], figure: str, width: int, height: int) -> Markup:
    """One figure of each plan, night by night."""
    nights = sorted({card["run_date"] for card in cards})
    places = {night: place for place, night in enumerate(nights)}
    plot = Plot(width, height, nights, max(card[figure] for card in cards))
    is_share = figure in ("peak_load", "overload_share")
    parts = plot.axes(lambda value: f"{100 * value:g}%" if is_share else f"{value:g}")
    for plan in sorted({card["plan"] for card in cards}, reverse=True):
        points = [
            (plot.x(places[card["run_date"]] + 0.5), plot.y(card[figure]))
            for card in cards
            if card["plan"] == plan
        ]
        parts.append(path(points, f"line {plan}"))
        if len(nights) <= 31:
            parts += [tag("circle", cx=x, cy=y, r=2.5, class_=f"dot {plan}") for x, y in points]
    return picture(width, height, say(f"figure.{figure}"), parts)


def error_trend(say: Words, nights: list[Row], width: int, height: int) -> Markup:
    """How far off each way of forecasting was, from rows of `forecast_accuracy`."""
    off = [errors(night) for night in nights]
    days = [night["run_date"] for night in nights]
    plot = Plot(width, height, days, max(max(each.values()) for each in off))
    parts = plot.axes(lambda value: f"{value:g}")
    for name in reversed(off[0]):
        points = [(plot.x(place + 0.5), plot.y(each[name])) for place, each in enumerate(off)]
        parts.append(path(points, f"line {name}"))
    return picture(width, height, say("accuracy.trend"), parts)


def _shortened(name: str) -> str:
    """Long names often differ only at their end, so the middle goes."""
    half = _LONGEST_LABEL // 2
    return name if len(name) <= _LONGEST_LABEL else f"{name[: half - 1]}…{name[-half:]}"


def _width(label: str) -> int:
    return sum(13 if east_asian_width(letter) in "WF" else 9 for letter in label)


def _cell(
    say: Words, day: Row, virtual_share: float, x: float, y: float, width: float
) -> Iterator[Markup]:
    ratio = day["load_ratio"]
    style = heat(ratio, virtual_share)
    yield box(x, y, width - 1, _ROW_HEIGHT - 1, style, _tip(say, day))
    # Whatever a colour warns of is also said by a number or a sign.
    if ratio is not None and width >= 21:
        mark = f"{100 * ratio:.0f}" if ratio else ""
    else:
        mark = {"closed": "×", "virtual": "+", "overload": "!"}.get(style, "")
    if mark:
        yield text(x + width / 2 - 0.5, y + 15.5, mark, "middle", f"mark on-{style}")


def _tip(say: Words, day: Row) -> str:
    if day["load_ratio"] is None:
        return say("text.closed_day", **day)
    return say("text.shop_day", load=percent(day["load_ratio"]), **day)
