"""The way from a maker to a painter: which are open to an item, and when it would arrive."""

from dataclasses import replace

import numpy as np

from yardload.tasks.allocation.lateness import Lateness
from yardload.tasks.allocation.problem import NONE, Bools, Ints, Painting, Problem


def within_reach(problem: Problem) -> Problem:
    """The problem, less the makers from which no route leads to a painter of the item.

    A pinned maker stays, and so do all of an item's makers if none has a route.
    """
    if not (painting := problem.painting):
        return problem
    eligible, item = problem.items.eligible.copy(), painting.item
    routed = eligible[item] & (_able(painting) @ (painting.transit != NONE).T)
    is_narrowed = routed.any(axis=1) & (problem.items.pin[item] == NONE)
    eligible[item[is_narrowed]] = routed[is_narrowed]
    return replace(problem, items=replace(problem.items, eligible=eligible))


def painters_from(painting: Painting, maker: Ints) -> Bools:
    """Painted item x painter: where each can go from its maker; without a route, to any able."""
    able = _able(painting)
    routed = able & (painting.transit[maker] != NONE)
    return np.where(routed.any(axis=1, keepdims=True), routed, able)


def transit_days(painting: Painting, maker: Ints, painter: Ints) -> Ints:
    """A way that a person chose outside the routes is taken to be as long as the longest."""
    days = painting.transit[maker, painter]
    return np.where(days == NONE, painting.transit.max(initial=0), days)


def window(painters: Problem, item: Ints, day: Ints) -> tuple[Ints, Ints]:
    """The planned days of painted items that come on these calendar days; late ones shift whole."""
    days, items = painters.times.days, painters.items
    start = np.minimum(np.searchsorted(days, day), len(days) - 1)
    return start, np.minimum(items.end[item] + (start - items.start[item]).clip(0), len(days))


def painting_after(problem: Problem, shop: Ints, painter: Ints | None = None) -> Problem:
    """The painters' own problem once the makers are chosen: an item starts as it leaves its maker.

    Give the painters of a finished plan, to score it with its days on the road.
    """
    if not (painting := problem.painting):
        raise ValueError("the problem has no painting")
    painters, maker = painting.problem, shop[painting.item]
    leaves = Lateness(problem).quote(painting.item, maker).leaves
    start, end = window(painters, np.arange(len(maker)), leaves)
    eligible = painters_from(replace(painting, problem=_unpinned(painters)), maker)
    pinned = np.flatnonzero(painters.items.pin != NONE)
    eligible[pinned, painters.items.pin[pinned]] = True
    is_open = eligible & (painters.days_worked[:, end] > painters.days_worked[:, start]).T
    is_narrowed = is_open.any(axis=1) & (painters.items.pin == NONE)
    eligible[is_narrowed] = is_open[is_narrowed]
    if painter is not None:
        leaves = leaves + transit_days(painting, maker, painter)
    return replace(
        painters,
        items=replace(painters.items, start=start, end=end, eligible=eligible),
        timing=replace(painters.times, start=leaves),
    )


def _able(painting: Painting) -> Bools:
    items = painting.problem.items
    only_pin = items.pin[:, None] == np.arange(items.eligible.shape[1])
    return np.where((items.pin != NONE)[:, None], only_pin, items.eligible)


def _unpinned(painters: Problem) -> Problem:
    return replace(
        painters, items=replace(painters.items, pin=np.full_like(painters.items.pin, NONE))
    )
