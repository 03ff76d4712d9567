"""The three rounds: which items fit a shop's real slots, which its virtual ones, which neither."""

import numpy as np

from yardload.tasks.allocation.loads import daily_work
from yardload.tasks.allocation.problem import Ints, Problem

ROUNDS = ("regular", "virtual", "overload")
FULL = 1 + 1e-9  # a shop filled exactly to the brim is not over it


def slot_rounds(problem: Problem, shop: Ints) -> Ints:
    """Each item's index into ROUNDS.

    A shop's slots are filled with its items, the lowest work rate first so that few are flagged.
    An item belongs to the round that its fullest day has reached once it is in.
    """
    items, shops = problem.items, problem.shops
    rounds = np.zeros(len(shop), dtype=np.int64)
    slots = shops.capacity[:, None] * shops.day_factor[:, : problem.horizon]
    for i in np.flatnonzero((daily_work(problem, shop) > slots * FULL).any(axis=1)):
        held = np.flatnonzero(shop == i)
        worked_before = np.concatenate([[0], np.cumsum(shops.day_factor[i] > 0)])
        worked_days = worked_before[items.end[held]] - worked_before[items.start[held]]
        rate = items.work[held] / worked_days
        order = np.argsort(rate, kind="stable")
        held, rate = held[order], rate[order]
        for day in np.flatnonzero(slots[i]):
            active = (items.start[held] <= day) & (day < items.end[held])
            ratio = (shops.booked[i, day] + np.cumsum(rate[active])) / slots[i, day]
            reached = np.digitize(ratio, [FULL, FULL + shops.virtual_share[i]])
            rounds[held[active]] = np.maximum(rounds[held[active]], reached)
    return rounds
