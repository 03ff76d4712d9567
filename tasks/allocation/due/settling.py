"""A local search that gives HiGHS a good start: it moves bundles, and swaps pairs of them."""

import numpy as np

from yardload.tasks.allocation.due.choices import Block
from yardload.tasks.allocation.due.curves import Curves
from yardload.tasks.allocation.problem import NONE, Floats, Ints

_TRIED = 5_000  # moves in a round, and as many swaps: about every pair of 100 bundles
_ROUNDS = 30  # a backstop, which keeps the search to about a second on 2,000 bundles
_ROUNDING = 1e-9  # days late; a smaller gain is an error of arithmetic


def settled(curves: Curves, block: Block, taken: Ints, least_gain: float) -> Ints:
    """Each group's column, after rounds of changes that pay, until a round gains too little."""
    taken, random, matrix = taken.copy(), np.random.default_rng(0), block.sums
    for _ in range(_ROUNDS):
        sums = block.fixed_sums + matrix[:, taken].sum(axis=1)
        new = _promising(block, taken, curves.slopes(sums), random)
        old = taken[block.group[new]]
        change = matrix[:, new[0]] - matrix[:, old[0]] + (matrix[:, new[1]] - matrix[:, old[1]])
        linear = (block.linear_cost[new] - block.linear_cost[old]).sum(axis=0)
        owner = np.repeat(np.arange(len(linear)), np.diff(change.indptr))
        rise = curves.rise(change.indices, sums[change.indices], change.data)
        cost = linear + np.bincount(owner, rise, len(linear))

        # Each group's best change is judged again in its turn, after those made before it.
        order = np.argsort(cost, kind="stable")[: np.count_nonzero(cost < -_ROUNDING)]
        _, firsts = np.unique(block.group[new[0, order]], return_index=True)
        gained = 0.0
        for each in order[np.sort(firsts)].tolist():
            first, second = block.group[new[:, each]]
            if (taken[first], taken[second]) != tuple(old[:, each]):
                continue
            own = slice(change.indptr[each], change.indptr[each + 1])
            row, added = change.indices[own], change.data[own]
            if (gain := -linear[each] - curves.rise(row, sums[row], added).sum()) > _ROUNDING:
                taken[second], taken[first] = new[1, each], new[0, each]
                sums[row] += added
                gained += gain
        if gained <= least_gain:
            break
    return taken


def _promising(block: Block, taken: Ints, slopes: Floats, random: np.random.Generator) -> Ints:
    """2 x change: the columns that a swap takes. A move's second is the one that it leaves.

    The curves are convex, so a change can pay only if it does at their present slopes.
    """
    margin = block.linear_cost + slopes @ block.sums
    margin -= margin[taken][block.group]
    move = random.permutation(np.flatnonzero(margin < -_ROUNDING))[:_TRIED]
    left = taken[block.group[move]]

    # A move's partners are groups on the route that it enters. They take the route that it leaves.
    column = np.full((len(taken), block.route.max() + 1), NONE)
    column[block.group, block.route] = np.arange(len(block.route))
    on_route = np.bincount(block.route[taken], minlength=column.shape[1])
    by_route = np.argsort(block.route[taken], kind="stable")
    partners = np.minimum(on_route[block.route[move]], _TRIED // max(len(move), 1))
    swap = np.repeat(np.arange(len(move)), partners)
    route = block.route[move[swap]]
    place = (np.arange(len(swap)) + random.integers(len(taken))) % on_route[route]
    back = column[by_route[(on_route.cumsum() - on_route)[route] + place], block.route[left[swap]]]
    can_pay = (back != NONE) & (margin[move[swap]] + margin[back] < -_ROUNDING)
    return np.hstack([[move, left], [move[swap[can_pay]], back[can_pay]]])
