"""The MILP's variables: one for each bundle and each route that is open to it.

A route is a maker and a painter. Without painting, the routes are simply the shops.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from yardload.tasks.allocation.bundles import Bundles
from yardload.tasks.allocation.due.cost import DueObjective, Usage
from yardload.tasks.allocation.due.packages import Delays
from yardload.tasks.allocation.problem import NONE, Bools, Floats, Ints, Painting
from yardload.tasks.allocation.routes import painters_from


@dataclass(frozen=True)
class Block:
    """Columns, of which each group takes one."""

    group: Ints  # counts up from 0
    route: Ints
    linear_cost: Floats
    sums: sparse.csc_array  # row of the curves x column
    fixed_cost: float  # the same for the rest of the plan
    fixed_sums: Floats
    delays: Delays = field(default_factory=Delays)  # beyond those that the rest of the plan causes

    @cached_property
    def firsts(self) -> Ints:
        """Where each group's columns begin, and where the last one's end."""
        return np.searchsorted(self.group, np.arange(self.group[-1] + 2))

    def columns(self, route: Ints) -> Ints:
        """Each group's column for the route given to it."""
        return np.flatnonzero(self.route == route[self.group])

    def judged(self, objective: DueObjective, taken: Ints) -> tuple[float, float]:
        """The breach, then the cost, of the plan that takes these columns."""
        sums = self.fixed_sums + self.sums[:, taken].sum(axis=1)
        late = self.fixed_cost + self.linear_cost[taken].sum() + self.delays.total(taken)
        breach, costs = objective.judged(late, sums)
        return round(breach, 12), costs.total


class Choices:
    def __init__(self, objective: DueObjective, bundles: Bundles, keep: Ints | None = None) -> None:
        """With `keep`, each item that leaves its shop in that plan costs `weights.move`."""
        self.objective, self.bundles, self.keep = objective, bundles, keep
        self.maker = np.arange(bundles.eligible.shape[1])  # of each route
        self.painter = np.full(len(self.maker), NONE)
        self.open = bundles.eligible  # bundle x route
        if painting := objective.problem.painting:
            self._add_painters(painting)
        self.work = bundles.work(objective.problem)
        self.free = np.flatnonzero(self.open.sum(axis=1) > 1)

    @cached_property
    def without_choice(self) -> Usage:
        """Of the bundles that have only one route."""
        return self.rest(self.free, self.open.argmax(axis=1))

    def block(self, chosen: Ints, routes: Ints | None = None) -> Block:
        """All the columns of these bundles, on top of the others as routed there.

        Without `routes` the others are those without a choice, and their own cost is left out.
        """
        group, route = self.open[chosen].nonzero()
        column, item = self._items(chosen[group])
        maker = self.maker[route[column]]
        usage = self.objective.usage(item, maker, self._painters(item, route[column]))
        row, placing, amount = usage.sums
        shape = len(self.objective.curves), len(group)
        sums = sparse.csc_array((amount, (row, column[placing])), shape)
        linear_cost = np.bincount(column, usage.linear_cost + self._moves(item, maker), len(group))
        rest = self.without_choice if routes is None else self.rest(chosen, routes)
        fixed = (0.0, np.zeros(shape[0])) if routes is None else self.objective.added_up(rest)
        delays = usage.delays.of_columns(column).beyond(rest.delays)
        return Block(group, route, linear_cost.astype(float), sums, *fixed, delays)

    def rest(self, chosen: Ints, route: Ints) -> Usage:
        """Of all other bundles, on their routes."""
        others = np.delete(np.arange(len(route)), chosen)
        place, item = self._items(others)
        taken = route[others][place]
        return self.objective.usage(item, self.maker[taken], self._painters(item, taken))

    def shops(self, route: Ints) -> tuple[Ints, Ints | None]:
        """Each item's maker, and each painted item's painter."""
        taken, painting = route[self.bundles.of_item], self.objective.problem.painting
        painter = self._painters(painting.item, taken[painting.item]) if painting else None
        return self.maker[taken], painter

    def routes_of(self, shop: Ints, painter: Ints | None) -> Ints:
        """Each bundle's route in a plan; a lot with several painters is given one."""
        wanted = np.full(len(self.open), NONE)
        if painting := self.objective.problem.painting:
            wanted[self.bundles.of_item[painting.item]] = painter
        fit = self.open * (1 + (self.painter == wanted[:, None]).astype(np.int8))
        return np.asarray((fit * (self.maker == shop[self.bundles.leader, None])).argmax(axis=1))

    def nearest(self, shop: Ints, route: Ints) -> Ints:
        """These routes, changed where need and can be so as to begin at the makers of a plan."""
        from_there = self.open & (self.maker == shop[self.bundles.leader, None])
        as_given = from_there[np.arange(len(route)), route] | ~from_there.any(axis=1)
        return np.where(as_given, route, from_there.argmax(axis=1))

    def _add_painters(self, painting: Painting) -> None:
        """From each maker, a bundle may go to the painters that can take the most of its items."""
        makers, painters = painting.transit.shape
        count = len(painting.item)
        self._reached: Bools = np.stack(
            [painters_from(painting, np.full(count, maker)) for maker in range(makers)], axis=1
        )
        taken = np.zeros((len(self.open), makers, painters), np.int32)
        np.add.at(taken, self.bundles.of_item[painting.item], self._reached)
        is_open = (taken == taken.max(axis=2, keepdims=True)) & (taken > 0) & self.open[:, :, None]
        maker, painter = is_open.any(axis=0).nonzero()
        self.maker, self.painter = np.append(self.maker, maker), np.append(self.painter, painter)
        self.open = np.hstack([self.open & ~taken.any(axis=2), is_open[:, maker, painter]])

    def _painters(self, item: Ints, route: Ints) -> Ints | None:
        """An item that its lot's painter cannot take goes to the first that can."""
        if not self.objective.problem.painting:
            return None
        job, painter = self.objective.job_of_item[item], self.painter[route]
        reached = self._reached[job, self.maker[route]]
        painter = np.where(reached[np.arange(len(job)), painter], painter, reached.argmax(axis=1))
        return np.where(job == NONE, NONE, painter)

    def _items(self, chosen: Ints) -> tuple[Ints, Ints]:
        """The items of these bundles, each with its bundle's place among them."""
        order, first = self.bundles.members
        sizes = np.diff(first)[chosen]
        place = np.repeat(np.arange(len(chosen)), sizes)
        return place, order[np.arange(len(place)) + (first[chosen] - sizes.cumsum() + sizes)[place]]

    def _moves(self, item: Ints, maker: Ints) -> Floats:
        if self.keep is None:
            return np.zeros(len(item))
        is_moved = (self.keep[item] != NONE) & (self.keep[item] != maker)
        return np.asarray(self.objective.problem.weights.move * is_moved)
