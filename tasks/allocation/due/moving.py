"""The moves by which `due` gains most on a plan, one at a time. NumPy and SciPy only."""

import numpy as np

from yardload.tasks.allocation.bundles import bundle_as_kept
from yardload.tasks.allocation.due.choices import Choices
from yardload.tasks.allocation.due.cost import DueObjective
from yardload.tasks.allocation.problem import Ints, Problem


class BestMoves:
    """For a problem without painting or lots, in which each move costs `weights.move`.

    Only a few moves are wanted, and each may yet be turned down, so they are taken greedily from
    the MILP's own columns. An item bears its part of its package's delay, as in the relaxation.
    """

    def __init__(self, problem: Problem, keep: Ints) -> None:
        choices = Choices(DueObjective(problem), bundle_as_kept(problem.items, keep), keep)
        route, objective = choices.routes_of(keep, None), choices.objective
        self._block = block = choices.block(choices.free, route)
        self._item = choices.bundles.leader[choices.free][block.group]
        self._curves = objective.with_breach_at(objective.breach_price)

        present = block.columns(route[choices.free])
        cost = block.linear_cost + block.delays.charged(len(block.group), block.delays.share)
        self._linear = cost - cost[present[block.group]]
        self._added = block.sums - block.sums[:, present[block.group]]
        self._sums = block.fixed_sums + block.sums[:, present].sum(axis=1)
        self._is_open = ~np.isin(np.arange(len(cost)), present)
        self._offered = 0

    def offer(self) -> tuple[int, int] | None:
        """The item and shop that gain most, if any pays its price. No item is offered twice."""
        added, block = self._added, self._block
        rise = self._curves.rise(added.indices, self._sums[added.indices], added.data)
        column = np.repeat(np.arange(len(block.group)), np.diff(added.indptr))
        change = (self._linear + np.bincount(column, rise, len(block.group))) * self._is_open
        self._offered = best = int(change.argmin())
        if change[best] >= 0:
            return None
        self._is_open &= block.group != block.group[best]
        return int(self._item[best]), int(block.route[best])

    def accept(self) -> None:
        """Count the latest offer as made."""
        self._sums = self._sums + self._added[:, [self._offered]].toarray().ravel()
