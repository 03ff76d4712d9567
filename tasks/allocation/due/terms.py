"""The terms of `due` through which a night's items bear on each other, and the policies.

A term adds up work in rows, such as one for each shop, and puts a convex cost on each row. Costs
are in days late, and work is counted in items of the family's mean size. Below, s[p] is item p's
size, and x[p,i] is 1 if it goes to shop i.

To add a term, write a function like `backlog` and list it in `terms`. The model, the search, the
bound and the scorecards all take it from there.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from yardload.tasks.allocation.due.curves import Curves
from yardload.tasks.allocation.loads import divide, shares
from yardload.tasks.allocation.problem import URGENCIES, Bools, Floats, Ints, Problem, Timing
from yardload.tasks.allocation.rules import room

# Prices, in days late for an item of mean size. They are judgements, set so that a day of real
# lateness outweighs an ordinary difference in load; benchmarks/closed_loop.py tries them.
BACKLOG_PRICE = 0.05  # for each day of backlog at its shop
QUEUE_PRICE = 0.1  # times the package weight, for each day of queue when its work can begin
LOAD_PRICE = 1.0  # times the load ratio over its days
VIRTUAL_PRICE = 0.3  # in virtual slots
OVERLOAD_PRICE = 0.5  # beyond them
MIX_PRICE = 0.5  # times the share by which its urgency is off the family's mix at the shop
# Load is counted in fifths of the horizon, of at most a week, since each period is a row a shop.
_PERIODS, _LONGEST_PERIOD = 5, 7
_QUEUE_DAYS = 4  # items that start within so many days are taken to join one queue
# Where the straight pieces of each square meet, on either side of the level value. They are short
# there, where good plans differ, and grow so that a few of them reach any load.
_BACKLOG_STEPS = 1.8 ** np.arange(14) / 16  # days: from 1.5 hours to four months
_QUEUE_STEPS = np.append(0, 2.0 ** np.arange(-2, 5))  # days added to a queue
_LOAD_STEPS = np.array([0.03, 0.1, 0.25, 0.6, 1.5])  # load ratio
_MIX_STEPS = np.array([0.01, 0.04, 0.12, 0.4])  # share of a shop's work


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
    name: str  # of its variable in the model
    part: Literal["load", "urgency", "breach"]  # a breach is minimised first, and is no cost
    curves: Curves  # the cost of each row
    sums: Callable[[Bookings], Sums]  # what each booking adds to each row
    slots: Curves | None = None  # the part of the curves that is the price of virtual slots


def mean_work(problem: Problem) -> float:
    """The work of an ordinary item of the family, which turns work into items."""
    times = problem.times
    held = times.held.work[(times.held.work > 0) & times.held_are_items]
    return float(np.append(problem.items.work, held).mean())


def terms(problem: Problem, unit: float) -> list[Term]:
    every = (backlog, queues, period_load, urgency_mix, max_load, share_limits)
    return [term for term in (make(problem, unit) for make in every) if term]


def backlog(problem: Problem, unit: float) -> Term:
    """BACKLOG_PRICE · Σi pace[i] · (days[i]² − before[i]²) / 2, least when backlogs are level.

    days[i] = before[i] + Σp s[p] · x[p,i] / pace[i] is the shop's backlog.
    """
    shops, held = problem.shops, problem.times.held
    pace = shops.capacity * shops.load_factor / unit
    in_sight = held.ready <= problem.times.days[problem.horizon - 1]
    before = np.bincount(held.shop, held.work * in_sight, len(pace)) / unit / pace
    level = _water_level(before, pace, problem.items.work.sum() / unit)
    days = np.maximum(_around(np.full(len(pace), level), _BACKLOG_STEPS), before[:, None])
    slopes = problem.weights.load * BACKLOG_PRICE * _middles(days)
    return Term(
        "backlog", "load", Curves.of((days - before[:, None]) * pace[:, None], slopes), _by_shop
    )


def queues(problem: Problem, unit: float) -> Term | None:
    """QUEUE_PRICE · Σi,k pace[i] · (days[i,k]² − before[i,k]²) / 2, least when queues are level.

    days[i,k] = before[i,k] + Σp in k s[p] · x[p,i] / pace[i] is the shop's queue when the items
    that start in the days k can be worked on. A package waits for the longest queue that it meets,
    so the term is there only with packages.
    """
    shops, times = problem.shops, problem.times
    if not times.packages:
        return None
    firsts = np.unique(problem.items.start // _QUEUE_DAYS) * _QUEUE_DAYS
    begins = (times.days[firsts] + times.days_before[:, :1]).clip(0)
    days = begins[:, :, None] + np.arange(_QUEUE_DAYS)
    pace = shops.capacity * shops.load_factor
    waiting = _waiting_work(times, pace, int(days.max()) + 1)
    before = waiting[np.arange(len(pace))[:, None, None], days].mean(axis=2) / pace[:, None]
    added = np.append(_QUEUE_STEPS, np.inf)[None]
    weight = problem.weights.late * problem.weights.package
    slopes = weight * QUEUE_PRICE * _middles(before.reshape(-1, 1) + added)
    knots = added * np.repeat(pace / unit, len(firsts))[:, None]
    return Term("queues", "load", Curves.of(knots, slopes), partial(_by_start, firsts))


def period_load(problem: Problem, unit: float) -> Term:
    """Σi,k slots[i,k] · (f(load[i,k]) − f(before[i,k])), least when each period's loads are level.

    load[i,k] = before[i,k] + Σp (the part of s[p] in period k) · x[p,i] / slots[i,k]
    f(L) = LOAD_PRICE · L² / (2 · load_factor) + VIRTUAL_PRICE · (L − 1)₊
           + (OVERLOAD_PRICE − VIRTUAL_PRICE) · (L − 1 − virtual_share)₊
    """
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
    return Term(
        "period_load", "load", Curves.of(knots, rising + steps), sums, Curves.of(knots, steps)
    )


def urgency_mix(problem: Problem, unit: float) -> Term | None:
    """MIX_PRICE · Σi,u surplus[i,u]² / (2 · fair[i]), least when every shop has the family's mix.

    surplus[i,u] is the shop's open work of urgency u, less what the family's mix would make it.
    fair[i] is the shop's part of all open work, by capacity.
    """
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
    return Term("urgency_mix", "urgency", curves, partial(_by_urgency, shares(family)))


def max_load(problem: Problem, unit: float) -> Term | None:
    """new work[i,t] ≤ the room that max_load leaves on day t; the excess is a breach."""
    limited = np.isfinite(problem.shops.max_load)
    if not limited.any():
        return None
    allowed = room(problem)[limited].ravel() / unit
    knots = np.column_stack([0 * np.arange(len(allowed)), allowed, np.full(len(allowed), np.inf)])
    curves = Curves.of(knots, np.array([0, unit / problem.items.work.sum()]))
    return Term("max_load", "breach", curves, partial(_by_period, problem, 1, limited))


def share_limits(problem: Problem, unit: float) -> Term | None:
    """min_share[i] ≤ Σp s[p] · x[p,i] / Σp s[p] ≤ max_share[i]; what is missed is a breach."""
    least, most = problem.shops.min_share, problem.shops.max_share
    if (least <= 0).all() and (most >= 1).all():
        return None
    total = problem.items.work.sum() / unit
    knots = np.sort(np.column_stack([0 * least, least, most, np.full(len(most), np.inf)]))
    return Term(
        "share_limits",
        "breach",
        Curves.of(knots * total, np.array([-1, 0, 1]) / total, least),
        _by_shop,
    )


def _by_shop(bookings: Bookings) -> Sums:
    return bookings.shop, np.arange(len(bookings.shop)), bookings.size


def _by_start(firsts: Ints, bookings: Bookings) -> Sums:
    row = bookings.shop * len(firsts) + np.searchsorted(firsts, bookings.start, "right") - 1
    return row, np.arange(len(row)), bookings.size


def _waiting_work(times: Timing, pace: Floats, days: int) -> Floats:
    """Shop x calendar day: the held work that is ready and not done by the end of that day."""
    held, known = times.held[times.held.ready < days], times.day_factor[:, :days]
    surplus = -pace[:, None] * np.pad(
        known, ((0, 0), (0, days - known.shape[1])), constant_values=1
    )
    np.add.at(surplus, (held.shop, held.ready.clip(0)), held.work)
    total = surplus.cumsum(axis=1)
    return np.asarray(total - np.minimum.accumulate(total, axis=1).clip(max=0))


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
