"""The load that a plan puts on each shop-day, and its cost under `level` and `paper`."""

from dataclasses import dataclass

import numpy as np

from yardload.tasks.allocation.problem import URGENCIES, Floats, Ints, Problem

VIRTUAL_PRICE = 10.0  # of load ratio above the real slots
OVERLOAD_PRICE = 500.0  # of squared load ratio above the virtual ones


@dataclass(frozen=True)
class Costs:
    """The parts of an objective, each with its weight applied."""

    load: float
    urgency: float
    slots: float
    late: float = 0.0

    @property
    def total(self) -> float:
        return self.load + self.urgency + self.slots + self.late


@dataclass(frozen=True)
class NewWork:
    """Tonight's work, added up. Every cost and every policy depends on a plan through this."""

    daily: Floats  # shop x day
    mix: Floats  # shop x urgency

    def __add__(self, other: "NewWork") -> "NewWork":
        return NewWork(self.daily + other.daily, self.mix + other.mix)


def daily_work(problem: Problem, shop: Ints) -> Floats:
    """Shop x day over the horizon: booked plus new work."""
    return problem.shops.booked + new_work(problem, shop).daily


def costs_of(problem: Problem, new: NewWork, objective: str | None = None) -> Costs:
    """Under `level` or `paper`; by default, under the one that the problem has."""
    slots = _slot_cost(problem, new)
    if (objective or problem.objective) == "level":
        return Costs(_level_load(problem, new), _level_urgency(problem, new), slots)
    return Costs(_paper_load(problem, new), _paper_urgency(problem, new), slots)


def new_work(problem: Problem, shop: Ints, items: Ints | None = None) -> NewWork:
    """The work of `items` (by default all), with `shop` naming the shop of each of them."""
    items = np.arange(len(shop)) if items is None else items
    count, width = len(problem.shops.capacity), problem.horizon + 1
    start, end = problem.window(items)

    def running_sum(amount: Floats | None) -> Floats:
        steps = np.bincount(shop * width + start, amount, count * width)
        steps -= np.bincount(shop * width + end, amount, count * width)
        return steps.reshape(count, width).cumsum(axis=1, dtype=float)[:, :-1]

    # Counting the items keeps rounding dust off the days that have none.
    worked = (running_sum(None) > 0) & (problem.slots > 0)
    mix = np.bincount(
        shop * len(URGENCIES) + problem.items.urgency[items],
        problem.items.work[items],
        count * len(URGENCIES),
    )
    daily = np.where(worked, running_sum(problem.rate(items, shop)), 0.0)
    return NewWork(daily, mix.reshape(count, len(URGENCIES)).astype(float))


def load_ratio(problem: Problem, new: NewWork) -> Floats:
    """Shop x day: work against real capacity, 0 where closed."""
    return divide(problem.shops.booked + new.daily, problem.slots)


def mean_load(problem: Problem, new: NewWork) -> Floats:
    """Each day's work in all open shops, against the capacity they are aimed at."""
    work = np.where(problem.slots > 0, problem.shops.booked + new.daily, 0)
    return divide(work.sum(axis=0), problem.aimed_slots.sum(axis=0))


def shares(capacity: Floats) -> Floats:
    """Each shop's part of the capacity of all."""
    return divide(capacity, capacity.sum(axis=0))


def surplus(mix: Floats) -> Floats:
    """Shop x urgency: work beyond what the shop would hold with the family's mix."""
    fair: Floats = mix.sum(axis=1, keepdims=True) * shares(mix.sum(axis=0))
    return mix - fair


def divide(top: Floats | float, bottom: Floats | float) -> Floats:
    """The quotient, or 0 where there is nothing to divide by."""
    quotient = np.zeros(np.broadcast(top, bottom).shape)
    np.divide(top, bottom, out=quotient, where=np.greater(bottom, 0))
    return quotient


def _level_load(problem: Problem, new: NewWork) -> float:
    aimed = problem.aimed_slots
    off = divide(problem.shops.booked + new.daily, aimed) - mean_load(problem, new)
    return problem.weights.load * float((shares(aimed) * off**2).sum()) / problem.open_days


def _level_urgency(problem: Problem, new: NewWork) -> float:
    held = new.mix + problem.shops.booked_mix
    off = divide(surplus(held), held.sum()) ** 2 / shares(problem.shops.capacity)[:, None]
    return float((off * problem.weights.urgency).sum()) / len(URGENCIES)


def _paper_load(problem: Problem, new: NewWork) -> float:
    is_open = problem.slots > 0
    ratio = divide(problem.shops.booked + new.daily, problem.aimed_slots)
    highest = ratio.max(axis=0, initial=0)
    lowest = np.where(is_open, ratio, highest).min(axis=0, initial=np.inf)
    distance = np.maximum(ratio - lowest, highest - ratio)[is_open]
    return problem.weights.load * float(divide(distance.sum(), len(distance)))


def _paper_urgency(problem: Problem, new: NewWork) -> float:
    off = divide(np.abs(surplus(new.mix)), new.mix.sum(axis=0))
    return float((off * problem.weights.urgency).sum()) / len(URGENCIES)


def _slot_cost(problem: Problem, new: NewWork) -> float:
    ceiling = 1 + problem.shops.virtual_share[:, None]
    cost = VIRTUAL_PRICE * added_above(problem, new, 1.0, 1)
    cost += OVERLOAD_PRICE * added_above(problem, new, ceiling, 2)
    return problem.weights.slots * float((shares(problem.slots) * cost).sum()) / problem.open_days


def added_above(problem: Problem, new: NewWork, limit: Floats | float, power: int) -> Floats:
    before = np.maximum(divide(problem.shops.booked, problem.slots) - limit, 0)
    after = np.maximum(load_ratio(problem, new) - limit, 0)
    added: Floats = after**power - before**power
    return added
