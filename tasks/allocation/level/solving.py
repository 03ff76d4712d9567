"""The steps that solve `level` and `paper`: fill slots, search, then prove or bound."""

from collections.abc import Callable
from functools import partial

import numpy as np

from yardload.tasks.allocation.bundles import Bundles, bundle, without_lots
from yardload.tasks.allocation.candidate import Candidate, Proof, best
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.level.decomposition import decomposed_bound
from yardload.tasks.allocation.level.milp import solve_milp
from yardload.tasks.allocation.level.relaxation import relaxed_bound
from yardload.tasks.allocation.level.repair import kept, repair
from yardload.tasks.allocation.level.search import search
from yardload.tasks.allocation.problem import Ints, Problem
from yardload.tasks.allocation.slot_filling import fill_bundles

_PROVABLE = 1.2e6  # as `_difficulty` counts: what HiGHS proves in about two seconds
_NODES = 1_000
_REPAIR_BOUND_EFFORT = 0.15  # someone is waiting


def solve_level(
    problem: Problem, bundles: Bundles, keep: Ints | None, effort: float, deadline: Deadline
) -> Proof:
    if keep is None:
        start = Candidate.of(problem, fill_bundles(problem, bundles), "slot_filling")
        proof = _improved(search, problem, bundles, start, effort, deadline)
        proof = _proved(problem, bundles, proof, effort, deadline)
    else:
        proof = _improved(repair, problem, bundles, kept(problem, bundles, keep), effort, deadline)
        effort *= _REPAIR_BOUND_EFFORT
    if bundles.split_lots:
        # What was proved holds for one way of splitting these lots; a bound must hold for all.
        proof = Proof(proof.plan)
    return proof if proof.closed else _bounded(problem, bundles, proof, effort, deadline)


def _improved(
    stage: Callable[[Problem, Bundles, Candidate, float, Deadline], Candidate],
    problem: Problem,
    bundles: Bundles,
    start: Candidate,
    effort: float,
    deadline: Deadline,
) -> Proof:
    if not bundles.free.any():
        return Proof(start, start.cost, least_breach=True)
    found = deadline.attempt(partial(stage, problem, bundles, start, effort, deadline))
    return Proof(best(start, *found))


def _proved(
    problem: Problem, bundles: Bundles, proof: Proof, effort: float, deadline: Deadline
) -> Proof:
    """The whole MILP, where it is small enough to be solved."""
    if proof.optimal or _difficulty(problem, bundles) > _PROVABLE * effort:
        return proof
    whole = partial(solve_milp, problem, bundles, proof.plan, int(_NODES * effort) + 1, deadline)
    return next(iter(deadline.attempt(whole)), proof)


def _bounded(
    problem: Problem, bundles: Bundles, proof: Proof, effort: float, deadline: Deadline
) -> Proof:
    """The two bounds, side by side."""
    plan, loose = proof.plan, bundles
    if bundles.split_lots:
        loose = bundle(without_lots(problem.items, bundles.split_lots))
    if not loose.free.any():
        return Proof(plan, plan.cost, least_breach=True)
    bounds = deadline.attempt(
        partial(relaxed_bound, problem, loose, plan, effort, deadline),
        partial(decomposed_bound, problem, loose, plan, effort, deadline),
    )
    return Proof(plan, max([proof.bound, *bounds]), proof.least_breach)


def _difficulty(problem: Problem, bundles: Bundles) -> float:
    """A fit to HiGHS's time, from the number of plans and of shop-days."""
    bits = np.log2(bundles.eligible.sum(axis=1)).sum()
    return float(bits**2 * max(problem.slots.size, 100) ** 1.5)
