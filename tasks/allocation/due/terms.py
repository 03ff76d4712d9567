"""The parts of `due` through which a night's items bear on each other, and the policies.

Each is a few sums for each shop, and a curve of each sum. docs/engine.md has the formulas. Costs
are in days late, and sums in items of the family's mean work.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from yardload.tasks.allocation.due.curves import Curves
from yardload.tasks.allocation.loads import divide, shares
from yardload.tasks.allocation.problem import URGENCIES, Bools, Floats, Ints, Problem
from yardload.tasks.allocation.rules import room

BACKLOG_PRICE = 0.05  # for an item, of each day of backlog at its shop
LOAD_PRICE = 1.0  # for an item, of each whole of load ratio over its days
VIRTUAL_PRICE = 0.3  # for an item in virtual slots
OVERLOAD_PRICE = 0.5  # and beyond them
MIX_PRICE = 0.5  # for an item, of each whole by which its urgency's share at the shop is off
_PERIODS, _LONGEST_PERIOD = 5, 7  # slots are counted in periods of up to a week
_BACKLOG_STEPS = 0.0625 * 1.8 ** np.arange(14)  # days either side of the level backlog
_LOAD_STEPS = np.array([0.03, 0.1, 0.25, 0.6, 1.5])  # of the family's load ratio
_MIX_STEPS = np.array([0.01, 0.04, 0.12, 0.4])  # of the family's mix


@dataclass(frozen=True)
class Bookings:
    """Items at shops, each with its planned days there."""

    shop: Ints
    size: Floats  # its work, in mean items
    urgency: Ints
    start: Ints
    end: Ints


Sums = tuple[Ints, Ints, Floats]  # a sparse matrix: row, booking, amount


@dataclass(frozen=True)
class Term:
    part: Literal["load", "urgency", "breach"]
    curves: Curves
    sums: Callable[[Bookings], Sums]
    slots: Curves | None = None  # the part of the curves that is the price of virtual slots


def mean_work(problem: Problem) -> float:
    """The work of an ordinary item of the family, which turns work into items."""
    times = problem.times
    held = times.held.work[(times.held.work > 0) & times.held_are_items]
    return float(np.append(problem.items.work, held).mean())


def terms(problem: Problem, unit: float) -> list[Term]:
    every = (level_backlogs, level_periods, even_mix, max_load, share_limits)
    return [term for term in (make(problem, unit) for make in every) if term]


def level_backlogs(problem: Problem, unit: float) -> Term:
    """Σi pace[i] · (q[i]² − its value before tonight) / 2, for a backlog of q[i] days."""
    shops, held = problem.shops, problem.times.held
    pace = shops.capacity * shops.load_factor / unit
    in_sight = held.ready <= problem.times.days[problem.horizon - 1]
    before = np.bincount(held.shop, held.work * in_sight, len(pace)) / unit / pace
    level = _water_level(before, pace, problem.items.work.sum() / unit)
    days = np.maximum(_around(np.full(len(pace), level), _BACKLOG_STEPS), before[:, None])
    slopes = problem.weights.load * BACKLOG_PRICE * _middles(days)
    return Term("load", Curves.of((days - before[:, None]) * pace[:, None], slopes), _by_shop)


def level_periods(problem: Problem, unit: float) -> Term:
    """A price for each item that rises with the period's load, and steps up where slots end."""
    shops, weights = problem.shops, problem.weights
    length = min(-(-problem.horizon // _PERIODS), _LONGEST_PERIOD)
    firsts = np.arange(0, problem.horizon, length)

    def by_period(daily: Floats) -> Floats:
        return np.add.reduceat(daily * (problem.slots > 0), firsts, axis=-1) / unit

    slots, booked = by_period(problem.slots), by_period(shops.booked)
    family = divide(booked.sum(axis=0) + _tonight(problem, firsts) / unit, slots.sum(axis=0))
    aim = np.repeat(shops.load_factor, len(firsts))[:, None]
    ceiling = 1 + np.repeat(shops.virtual_share, len(firsts))[:, None]
    knots = aim * _around(np.tile(family, len(slots)), _LOAD_STEPS)
    before = divide(booked, slots).reshape(-1, 1)
    ratio = np.maximum(np.sort(np.hstack([knots, np.ones_like(aim), ceiling])), before)
    middle = _middles(ratio)
    steps = VIRTUAL_PRICE * (middle > 1) + (OVERLOAD_PRICE - VIRTUAL_PRICE) * (middle > ceiling)
    rising, steps = weights.load * LOAD_PRICE * middle / aim, weights.slots * steps
    # Nothing is booked in a period for which a shop is closed, so any width will do there.
    knots = (ratio - before) * np.where(slots > 0, slots, 1).reshape(-1, 1)
    sums = partial(_by_period, problem, length, np.ones(len(slots), bool))
    return Term("load", Curves.of(knots, rising + steps), sums, Curves.of(knots, steps))


def even_mix(problem: Problem, unit: float) -> Term | None:
    """Σi,u surplus(Open)[i,u]² / (2 · the open work that is shop i's fair share)."""
    items, held = problem.items, problem.shops.booked_mix / unit
    family = held.sum(axis=0) + np.bincount(items.urgency, items.work, len(URGENCIES)) / unit
    if np.count_nonzero(family) < 2:
        return None
    fair = np.repeat(family.sum() * shares(problem.shops.capacity), len(URGENCIES))[:, None]
    off = _around(np.zeros(len(fair)), _MIX_STEPS)
    slopes = np.tile(problem.weights.urgency, len(held))[:, None] * MIX_PRICE * _middles(off)
    before = (held - held.sum(axis=1, keepdims=True) * shares(family)).ravel()
    cost_before = Curves.of(off * fair, slopes).values(before)
    curves = Curves.of(off * fair - before[:, None], slopes, cost_before)
    return Term("urgency", curves, partial(_by_urgency, shares(family)))


def max_load(problem: Problem, unit: float) -> Term | None:
    """Σi,t (new work[i,t] − the room that max_load leaves)₊ / Σ w."""
    limited = np.isfinite(problem.shops.max_load)
    if not limited.any():
        return None
    allowed = room(problem)[limited].ravel() / unit
    knots = np.column_stack([0 * np.arange(len(allowed)), allowed, np.full(len(allowed), np.inf)])
    curves = Curves.of(knots, np.array([0, unit / problem.items.work.sum()]))
    return Term("breach", curves, partial(_by_period, problem, 1, limited))


def share_limits(problem: Problem, unit: float) -> Term | None:
    """Σi (min_share[i] − share[i])₊ + (share[i] − max_share[i])₊."""
    least, most = problem.shops.min_share, problem.shops.max_share
    if (least <= 0).all() and (most >= 1).all():
        return None
    total = problem.items.work.sum() / unit
    knots = np.sort(np.column_stack([0 * least, least, most, np.full(len(most), np.inf)]))
    return Term("breach", Curves.of(knots * total, np.array([-1, 0, 1]) / total, least), _by_shop)


def _by_shop(bookings: Bookings) -> Sums:
    return bookings.shop, np.arange(len(bookings.shop)), bookings.size


def _by_urgency(family: Floats, bookings: Bookings) -> Sums:
    count = len(URGENCIES)
    added = bookings.size[:, None] * (np.eye(count) - family)[bookings.urgency]
    row = bookings.shop[:, None] * count + np.arange(count)
    return row.ravel(), np.repeat(np.arange(len(row)), count), added.ravel()


def _by_period(problem: Problem, length: int, counted: Bools, bookings: Bookings) -> Sums:
    """A row for each counted shop and period; work is spread evenly over the shop's open days."""
    shop, start, worked = bookings.shop, bookings.start, problem.days_worked
    rate = bookings.size / np.maximum(worked[shop, bookings.end] - worked[shop, start], 1)
    end = np.minimum(bookings.end, problem.horizon)
    periods = np.where(counted[shop] & (start < end), (end - 1) // length - start // length + 1, 0)
    booking = np.repeat(np.arange(len(shop)), periods)
    period = np.arange(len(booking)) + (start // length - periods.cumsum() + periods)[booking]
    shop = shop[booking]
    days = worked[shop, np.minimum(end[booking], (period + 1) * length)]
    days = days - worked[shop, np.maximum(start[booking], period * length)]
    row = (counted.cumsum() - 1)[shop] * -(-problem.horizon // length) + period
    return row, booking, rate[booking] * days


def _tonight(problem: Problem, firsts: Ints) -> Floats:
    """Tonight's work in each period, if no shop were closed."""
    items, width = problem.items, problem.horizon + 1
    start, end = problem.window(np.arange(len(items.work)))
    rate = items.work / (items.end - items.start)
    daily = (np.bincount(start, rate, width) - np.bincount(end, rate, width)).cumsum()[:-1]
    return np.add.reduceat(daily, firsts).astype(float)


def _water_level(days: Floats, pace: Floats, work: float) -> float:
    """The backlog up to which this work would fill the emptiest shops."""
    order = np.argsort(days)
    return float(((work + (days * pace)[order].cumsum()) / pace[order].cumsum()).min())


def _around(centres: Floats, steps: Floats) -> Floats:
    """Row x knot: close together at each centre, where plans differ, and further apart outside."""
    return np.asarray(centres[:, None] + np.concatenate([[-np.inf], -steps[::-1], steps, [np.inf]]))


def _middles(knots: Floats) -> Floats:
    """The slope of x²/2 across each piece; an endless piece has the slope at its end."""
    low, high = knots[:, :-1], knots[:, 1:]
    return np.asarray(
        (np.where(np.isinf(low), high, low) + np.where(np.isinf(high), low, high)) / 2
    )
