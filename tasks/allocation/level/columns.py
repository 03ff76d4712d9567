"""The model's variables x, one for each group of items and shop that can take it."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from yardload.tasks.allocation.bundles import Bundles, alike
from yardload.tasks.allocation.problem import NONE, URGENCIES, Bools, Floats, Ints, Problem


@dataclass(frozen=True)
class Scope:
    """The part of the objective and the policies that a model holds."""

    days: range
    mix: bool  # the urgency terms and the shares

    @classmethod
    def whole(cls, problem: Problem) -> "Scope":
        return cls(range(problem.horizon), mix=True)


@dataclass(frozen=True)
class Columns:
    """Groups of the items that have a choice. The rest count as fixed load."""

    problem: Problem
    bundles: Bundles
    scope: Scope
    group_of_item: Ints  # NONE for an item that is fixed or out of scope
    eligible: Bools  # group x shop

    @classmethod
    def by_bundle(cls, problem: Problem, bundles: Bundles) -> "Columns":
        """A group for each bundle, as a boolean x needs."""
        group = np.where(bundles.free, bundles.free.cumsum() - 1, NONE)[bundles.of_item]
        return cls(problem, bundles, Scope.whole(problem), group, bundles.eligible[bundles.free])

    @classmethod
    def merged(cls, problem: Problem, bundles: Bundles, scope: Scope) -> "Columns":
        """A group for all items that differ in size alone; a fractional x loses nothing by it."""
        items, of_item = problem.items, bundles.of_item
        start, end = _clipped(problem, scope, np.arange(len(of_item)))
        chosen = np.flatnonzero(bundles.free[of_item] & (scope.mix | (start < end)))
        in_lot = np.bincount(of_item)[of_item] > 1
        traits = [alike(bundles.eligible)[0][of_item], start, end]
        if scope.mix or not problem.one_calendar:
            traits += [items.start, items.end, items.urgency * scope.mix]
        key = np.zeros(len(chosen), np.int64)
        for trait in traits:
            key = np.unique(key * (trait.max() + 1) + trait[chosen], return_inverse=True)[1]
        key = np.where(in_lot[chosen], -1 - of_item[chosen], key)
        group = np.full(len(of_item), NONE)
        _, first, group[chosen] = np.unique(key, return_index=True, return_inverse=True)
        return cls(problem, bundles, scope, group, bundles.eligible[of_item[chosen[first]]])

    def __len__(self) -> int:
        return int(self.eligible.sum())

    def groups(self) -> sparse.csr_array:
        """Group x column: 1 for the group's own columns."""
        group, _ = self.eligible.nonzero()
        return sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))

    def work(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """What each column adds: to the change in load by (shop, day), and by (shop, urgency)."""
        problem, days = self.problem, self.scope.days
        grouped = np.flatnonzero(self.group_of_item != NONE)
        row, shop = self.eligible[self.group_of_item[grouped]].nonzero()
        item, count = grouped[row], self.eligible.shape[1]
        column = (self.eligible.cumsum() - 1)[self.group_of_item[item] * count + shop]

        def matrix(amount: Floats, place: Ints, width: int) -> sparse.csr_array:
            inside = place < width
            entries = amount[inside], ((shop * width + place)[inside], column[inside])
            return sparse.csr_array(entries, shape=(count * width, len(self)))

        rate, (start, end) = problem.rate(item, shop), _clipped(problem, self.scope, item)
        steps = matrix(rate, start, len(days)) - matrix(rate, end, len(days))
        return steps, matrix(problem.items.work[item], problem.items.urgency[item], len(URGENCIES))

    def taken(self, shop: Ints) -> Bools:
        """The columns that a plan takes, when the groups are bundles."""
        free_shop = shop[self.bundles.leader[self.bundles.free]]
        group, column_shop = self.eligible.nonzero()
        return np.asarray(free_shop[group] == column_shop)

    def plan(self, x: Floats) -> Ints:
        """The plan that a boolean x stands for."""
        taken = np.full(self.eligible.shape, -1.0)
        taken[self.eligible] = x
        shop: Ints = self.bundles.eligible.argmax(axis=1)
        shop[self.bundles.free] = taken.argmax(axis=1)
        return shop[self.bundles.of_item]


def _clipped(problem: Problem, scope: Scope, items: Ints) -> tuple[Ints, Ints]:
    """The items' starts and ends, counted from the scope's first day and kept inside it."""
    first, count = scope.days.start, len(scope.days)
    start, end = problem.items.start[items], problem.items.end[items]
    return np.clip(start - first, 0, count), np.clip(end - first, 0, count)
