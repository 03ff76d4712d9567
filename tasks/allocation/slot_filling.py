"""The paper's Fig. 3 loop: the baseline that every plan is compared with."""

from functools import lru_cache

import numpy as np

from yardload.tasks.allocation.bundles import Bundles, bundle
from yardload.tasks.allocation.loads import divide
from yardload.tasks.allocation.problem import Floats, Ints, Problem


def fill_slots(problem: Problem) -> Ints:
    """Largest item first, into the eligible shop that ends up emptiest over the item's days.

    Pins and lots are kept, a lot counting as one item. Of the policies only load_factor is seen.
    """
    return fill_bundles(problem, bundle(problem.items))


def fill_bundles(problem: Problem, bundles: Bundles) -> Ints:
    # Day x shop, so that an item's days are one block of memory.
    is_open = np.ascontiguousarray(problem.slots.T > 0)
    load = is_open * (problem.shops.booked + bundles.fixed_work(problem).daily).T
    order, first = (part.tolist() for part in bundles.members)
    work, starts, ends = (
        column.tolist() for column in (problem.items.work, problem.items.start, problem.items.end)
    )

    @lru_cache(maxsize=8192)
    def window(start: int, end: int) -> tuple[Floats, Floats, Floats]:
        """By shop: one unit of work's rate, its part inside the horizon, and 1 / the slots."""
        pace = divide(1.0, problem.days_worked[:, end] - problem.days_worked[:, start])
        slots = problem.aimed_slots[:, start:end].sum(axis=1)
        return pace, pace * is_open[start:end].sum(axis=0), divide(1.0, slots)

    shop: Ints = bundles.eligible.argmax(axis=1)
    largest_first = np.argsort(-bundles.work(problem), kind="stable")
    for chosen in largest_first[bundles.free[largest_first]].tolist():
        items = [(work[p], starts[p], ends[p]) for p in order[first[chosen] : first[chosen + 1]]]
        days = min(start for _, start, _ in items), max(end for _, _, end in items)
        held = load[days[0] : days[1]].sum(axis=0)
        for amount, start, end in items:
            held += amount * window(start, end)[1]
        fullness = np.where(bundles.eligible[chosen], held * window(*days)[2], np.inf)
        shop[chosen] = to = fullness.argmin()
        for amount, start, end in items:
            load[start:end, to] += is_open[start:end, to] * (amount * window(start, end)[0][to])
    return shop[bundles.of_item]
