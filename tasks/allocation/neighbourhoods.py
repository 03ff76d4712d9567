"""The boolean MILP on small parts of a plan: it exchanges many items at once, as no swap can."""

from dataclasses import replace

import numpy as np

from yardload.tasks.allocation.bundles import Bundles
from yardload.tasks.allocation.candidate import Candidate
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.milp import solve_milp
from yardload.tasks.allocation.problem import Problem
from yardload.tasks.allocation.scoring import shares

_BUNDLES, _NODES = 14, 150


def polish(
    problem: Problem, bundles: Bundles, plan: Candidate, count: int, deadline: Deadline
) -> Candidate:
    """Share out anew, `count` times, some of the work that two shops could both do."""
    random = np.random.default_rng(0)
    for _ in range(count):
        part = _neighbourhood(problem, bundles, plan, random)
        plan = solve_milp(problem, part, plan, _NODES, deadline).plan
    return plan


def _neighbourhood(
    problem: Problem, bundles: Bundles, plan: Candidate, random: np.random.Generator
) -> Bundles:
    """Bundles are drawn in proportion to their work; the first decides which two shops."""
    shop, work = plan.shop[bundles.leader], bundles.work(problem)
    first = random.choice(len(work), p=shares(work * bundles.free))
    others = np.setdiff1d(np.flatnonzero(bundles.eligible[first]), shop[first])
    pair = np.isin(np.arange(bundles.eligible.shape[1]), [shop[first], random.choice(others)])
    either = np.flatnonzero(pair[shop] & bundles.eligible[:, pair].all(axis=1))
    loose = random.choice(either, min(_BUNDLES, len(either)), replace=False, p=shares(work[either]))
    return replace(bundles, eligible=bundles.eligible & pair).held(plan.shop, loose)
