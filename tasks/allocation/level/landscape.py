"""A problem laid out flat for the compiled search. Work is in days of the family's capacity."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yardload.tasks.allocation.bundles import Bundles, alike
from yardload.tasks.allocation.candidate import Candidate
from yardload.tasks.allocation.loads import (
    OVERLOAD_PRICE,
    VIRTUAL_PRICE,
    divide,
    mean_load,
    shares,
)
from yardload.tasks.allocation.problem import URGENCIES, Bools, Floats, Ints, Problem
from yardload.tasks.allocation.rules import room

# Unsigned, so that the compiler drops its handling of negative indexes: twice the speed.
Indexes = NDArray[np.uint32]

# The layers of Landscape.days, each shop x day. Prices are 0 where the shop is closed.
LEVEL_PRICE, AIMED, PER_AIMED, SLOTS, SLOT_PRICE, CEILING, CEILING_PRICE, LIMIT = range(8)
# The layers of Landscape.mix, each shop x urgency, and the column of a mix that holds its total.
SQUARE_PRICE, ABSOLUTE_PRICE = range(2)
TOTAL = len(URGENCIES)
# The columns of Pieces.days. END is cut off at the horizon and DUE is not.
START, END, DUE = range(3)
NO_LIMIT = 1e30  # the kernel is compiled on the promise that it meets no infinity


class Pieces(NamedTuple):
    """The free bundles and their items. One more, empty, is the partner of a plain move."""

    first: Indexes  # by bundle: its first item; the next bundle's first is its end
    mix: Floats  # by bundle: its surplus of each urgency, then its work
    kind: Indexes  # by bundle: its row in the two tables below
    eligible: Bools  # kind x shop
    choices: Indexes  # by kind: the number of eligible shops, then those shops
    orders: Indexes  # each row ranks the bundles so that neighbours are worth swapping
    ranks: Indexes  # the inverse of each order
    work: Floats  # by item
    days: Indexes  # by item


class Landscape(NamedTuple):
    """The prices that make up the objective, and the limits that the policies set."""

    days: Floats
    days_worked: Floats
    level_before: Floats  # LEVEL_PRICE summed over the earlier days
    distance_price: float  # of the paper's ID; 0 under `level`
    mix: Floats
    total_range: Floats  # by shop: what min_share and max_share allow its TOTAL to be


class Position(NamedTuple):
    """A plan and its running totals, changed in place."""

    shop: Indexes  # by free bundle
    load: Floats  # shop x day
    mix: Floats  # by shop, in the form of Pieces.mix
    mean: Floats  # by day: the load ratio aimed at; held still while the kernel runs


class Layout:
    """Translates between plans and the kernel's arrays."""

    def __init__(self, problem: Problem, bundles: Bundles) -> None:
        self.problem, self.bundles = problem, bundles
        self.unit = float(problem.shops.capacity.sum())
        items, free = problem.items, np.flatnonzero(bundles.free)
        leader = bundles.leader[free]
        # In date order, so that a sweep and its swap partners stay in the processor's cache.
        self.free = free[np.lexsort((items.end[leader], items.start[leader]))]
        self.leader = bundles.leader[self.free]
        self._any_shop = bundles.eligible.argmax(axis=1)
        # `paper` balances tonight's urgent work alone.
        self._booked_mix = problem.shops.booked_mix * (problem.objective == "level")
        self._family_mix = self._booked_mix.sum(axis=0)
        self._family_mix += np.bincount(items.urgency, items.work, len(URGENCIES))
        self.pieces = self._pieces()
        self.landscape = self._landscape()

    def position(self, plan: Candidate) -> Position:
        new = plan.new
        return Position(
            shop=indexes(np.append(plan.shop[self.leader], 0)),
            load=np.ascontiguousarray((self.problem.shops.booked + new.daily) / self.unit),
            mix=self._as_surplus(self._booked_mix + new.mix),
            mean=mean_load(self.problem, new),
        )

    def plan(self, position: Position, found_by: str) -> Candidate:
        shop = self._any_shop.copy()
        shop[self.free] = position.shop[:-1]
        return Candidate.of(self.problem, shop[self.bundles.of_item], found_by)

    def _as_surplus(self, mix: Floats) -> Floats:
        total = mix.sum(axis=1, keepdims=True)
        surplus = np.hstack([mix - total * shares(self._family_mix), total])
        return np.ascontiguousarray(surplus / self.unit)

    def _pieces(self) -> Pieces:
        items, count = self.problem.items, len(self.free)
        number = np.full(len(self.bundles.eligible), count)
        number[self.free] = np.arange(count)
        owner = number[self.bundles.of_item]
        member = np.argsort(owner, kind="stable")[: np.count_nonzero(owner < count)]
        mix = np.zeros((count + 1, len(URGENCIES)))
        np.add.at(mix, (owner[member], items.urgency[member]), items.work[member])
        kind, eligible = alike(self.bundles.eligible[self.free])
        eligible_first = np.argsort(~eligible, axis=1, kind="stable")
        orders = self._orders(mix[:-1].sum(axis=1))
        days = np.column_stack([*self.problem.window(member), items.end[member]])
        return Pieces(
            first=indexes(np.append(0, np.bincount(owner[member], minlength=count + 1).cumsum())),
            mix=self._as_surplus(mix),
            kind=indexes(kind),
            eligible=np.ascontiguousarray(eligible),
            choices=indexes(np.column_stack([eligible.sum(axis=1), eligible_first])),
            orders=indexes(orders),
            ranks=indexes(np.argsort(orders, axis=1)),
            work=np.append(items.work[member] / self.unit, 0.0),
            days=indexes(np.pad(days, ((0, 1), (0, 0)))),
        )

    def _orders(self, work: Floats) -> Ints:
        """A swap is mild, and so likely to be taken, when the two are alike in work or in days."""
        items = self.problem.items
        urgency, start, end = (of[self.leader] for of in (items.urgency, items.start, items.end))
        keys = (work, urgency), (work,), (work, end, start), (work, start, end)
        return np.array([np.lexsort(key) for key in keys])

    def _landscape(self) -> Landscape:
        problem, shops = self.problem, self.problem.shops
        family_mix, days = self._family_mix / self.unit, self._days()
        weight = np.array(problem.weights.urgency) / len(URGENCIES)
        mix, distance_price = np.zeros((2, *shops.booked_mix.shape)), 0.0
        if problem.objective == "level":
            mix[SQUARE_PRICE] = weight / shares(shops.capacity)[:, None] / family_mix.sum() ** 2
        else:
            mix[ABSOLUTE_PRICE] = divide(weight, family_mix)
            distance_price = problem.weights.load / max(int((problem.slots > 0).sum()), 1)
        tonight = np.column_stack([shops.min_share, shops.max_share]) * problem.items.work.sum()
        return Landscape(
            days=days,
            days_worked=np.ascontiguousarray(problem.days_worked),
            level_before=np.pad(days[LEVEL_PRICE].cumsum(axis=1), ((0, 0), (1, 0))),
            distance_price=distance_price,
            mix=mix,
            total_range=(self._booked_mix.sum(axis=1, keepdims=True) + tonight) / self.unit,
        )

    def _days(self) -> Floats:
        problem, shops, weights = self.problem, self.problem.shops, self.problem.weights
        slots, aimed = problem.slots / self.unit, problem.aimed_slots / self.unit
        level_weight = (problem.objective == "level") * weights.load / problem.open_days
        slot_weight = weights.slots * shares(slots) / problem.open_days
        days = np.zeros((LIMIT + 1, *slots.shape))
        days[LEVEL_PRICE] = level_weight * divide(shares(aimed), aimed**2)
        days[AIMED], days[PER_AIMED] = aimed, divide(1.0, aimed)
        days[SLOTS], days[SLOT_PRICE] = slots, VIRTUAL_PRICE * divide(slot_weight, slots)
        days[CEILING] = slots * (1 + shops.virtual_share[:, None])
        days[CEILING_PRICE] = OVERLOAD_PRICE * divide(slot_weight, slots**2)
        days[LIMIT] = np.minimum((shops.booked + room(problem)) / self.unit, NO_LIMIT)
        return days


def indexes(values: Ints) -> Indexes:
    return np.ascontiguousarray(values, np.uint32)
