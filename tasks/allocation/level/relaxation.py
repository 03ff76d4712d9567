"""A lower bound from letting x be fractional. Clarabel solves it with the squares kept."""

from collections.abc import Iterator

import cvxpy as cp
import numpy as np

from yardload.tasks.allocation.bundles import Bundles
from yardload.tasks.allocation.candidate import Candidate
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.level.columns import Columns, Scope
from yardload.tasks.allocation.level.formulation import formulate
from yardload.tasks.allocation.problem import Problem

# Taken off each bound, as a share of the plan's cost: well above the solver's tolerances.
_MARGIN = {cp.OPTIMAL: 1e-6, cp.OPTIMAL_INACCURATE: 1e-3}
_BREACH_SLACK = 1e-7  # an interior-point method needs some room inside the limit
# Sizes as `_size` counts them; 10,000 take about a second.
_LARGEST_MODEL = 25_000
_LEAST_BUDGET = 20_000
_BUDGET_PER_ITEM = 3
_MOST_BUDGET = 150_000


def relaxed_bound(
    problem: Problem, bundles: Bundles, plan: Candidate, effort: float, deadline: Deadline
) -> float:
    """No plan whose breach is at most this one's costs less."""
    budget = effort * np.clip(_BUDGET_PER_ITEM * len(plan.shop), _LEAST_BUDGET, _MOST_BUDGET)
    bound = 0.0
    for columns in _parts(problem, bundles, min(budget, _LARGEST_MODEL * max(effort, 1))):
        budget -= _size(columns)
        # Clarabel holds the interpreter while it sets up, so the limit could not be kept then.
        if budget < 0 or deadline.passed(reserve=_size(columns) / 20_000):
            break
        bound += _relax(columns, plan, deadline)
    return bound


def _parts(problem: Problem, bundles: Bundles, largest: float) -> Iterator[Columns]:
    """The whole model or, if that is too large, runs of its days, earliest first.

    No part costs less than 0, so the bounds of any of them add up to a bound on the whole. The
    first days go first because booked work makes them the most uneven.
    """
    whole = Columns.merged(problem, bundles, Scope.whole(problem))
    if _size(whole) <= largest:
        yield whole
        return
    first, length = 0, problem.horizon
    while first < problem.horizon and length:
        days = range(first, min(first + length, problem.horizon))
        part = Columns.merged(problem, bundles, Scope(days, mix=False))
        if _size(part) > largest:
            length = len(days) * 3 // 4
            continue
        yield part
        first = days.stop


def _size(columns: Columns) -> float:
    """The solver's work: it grows with the columns, and with the fill among the shop-days."""
    cells = columns.eligible.shape[1] * len(columns.scope.days)
    return float(len(columns) + cells + cells**2 / 100)


def _relax(columns: Columns, plan: Candidate, deadline: Deadline) -> float:
    if not len(columns):
        return 0.0
    model = formulate(columns, boolean=False)
    cost = model.linear + sum(square.price @ cp.square(square.value) for square in model.squares)
    allowed = model.breach <= plan.breach + _BREACH_SLACK
    relaxed = cp.Problem(cp.Minimize(cost / plan.cost), [*model.constraints, allowed])
    try:
        # QDLDL is single-threaded, and on these models several times quicker than the default.
        relaxed.solve(cp.CLARABEL, time_limit=deadline.left, direct_solve_method="qdldl")
    except (cp.SolverError, ValueError):  # the latter for a status that CVXPY does not know
        return 0.0
    if deadline.passed() or relaxed.status not in _MARGIN:
        return 0.0
    return max(float(relaxed.value) - _MARGIN[relaxed.status], 0.0) * plan.cost
