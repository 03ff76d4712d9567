"""Mending what rounding did to a relaxed plan, so that HiGHS has a good start."""

import numpy as np

from yardload.tasks.allocation.due.choices import Block
from yardload.tasks.allocation.due.curves import Curves
from yardload.tasks.allocation.problem import Ints

_PASSES = 4


def settled(curves: Curves, block: Block, taken: Ints, groups: Ints) -> Ints:
    """Move each of these groups in turn to its cheapest column, until none gains."""
    taken, matrix, first = taken.copy(), block.sums, block.firsts
    sums = block.fixed_sums + matrix[:, taken].sum(axis=1)
    column_of = np.repeat(np.arange(matrix.shape[1]), np.diff(matrix.indptr))

    def add(column: int, sign: int) -> None:
        own = slice(matrix.indptr[column], matrix.indptr[column + 1])
        sums[matrix.indices[own]] += sign * matrix.data[own]

    for _ in range(_PASSES):
        before = taken.copy()
        for group in groups.tolist():
            add(taken[group], -1)
            low, high = first[group], first[group + 1]
            own = slice(matrix.indptr[low], matrix.indptr[high])
            row = matrix.indices[own]
            rise = curves.rise(row, sums[row], sums[row] + matrix.data[own])
            cost = block.linear_cost[low:high] + np.bincount(column_of[own] - low, rise, high - low)
            if cost.min() < cost[taken[group] - low] - 1e-9:
                taken[group] = low + cost.argmin()
            add(taken[group], 1)
        if (taken == before).all():
            break
    return taken
