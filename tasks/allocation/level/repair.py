"""Improving a plan that people have already seen, moving as few items as will do."""

import numpy as np

from yardload.tasks.allocation.bundles import Bundles
from yardload.tasks.allocation.candidate import Candidate, best
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.level.search import budget_for, search
from yardload.tasks.allocation.level.walker import Walker
from yardload.tasks.allocation.problem import Ints, Problem
from yardload.tasks.allocation.rules import TOLERANCE
from yardload.tasks.allocation.slot_filling import fill_bundles

_GAIN_FORGONE = 0.2  # the last fifth of the gain would take most of the moves
_UNSEEN = 0.02  # of the cost: no move is made for less
_MOST_BUDGET = 1e8  # of the kernel's units for each of the two steps: a second or two
_PRICES = 16


def kept(problem: Problem, bundles: Bundles, keep: Ints) -> Candidate:
    """The given plan, with only those bundles placed anew that may not stay where they are."""
    return Candidate.of(problem, fill_bundles(problem, bundles.as_kept(keep)), "kept")


def repair(
    problem: Problem, bundles: Bundles, start: Candidate, effort: float, deadline: Deadline
) -> Candidate:
    """See what a free search gains, then lower a price per move until most of that is gained."""
    budget = effort * min(0.3 * budget_for(bundles), _MOST_BUDGET)
    free = search(problem, bundles, start, budget / budget_for(bundles), deadline)
    gain = abs(start.cost - free.cost)
    enough = free.cost + max(_GAIN_FORGONE * gain, _UNSEEN * free.cost)
    walker, plan = Walker(problem, bundles), start
    home = walker.layout.position(start).shop
    dearest = max(gain, start.cost, TOLERANCE) / 4
    for price in np.geomspace(dearest, max(gain, TOLERANCE) / 100 / len(home), _PRICES):
        if (plan.breach <= free.breach + TOLERANCE and plan.cost <= enough) or deadline.passed():
            return plan
        walked = plan
        for heat in price * np.array([0.25, 0.18, 0.12, 0.06, 0]):
            step = walker.step(heat, budget / _PRICES / 5, home=home, away_price=price)
            walked = walker.walk(walked, step)
        plan = best(plan, walked)
    return plan if plan.breach <= free.breach + TOLERANCE else free
