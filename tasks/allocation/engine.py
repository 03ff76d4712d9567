"""The pipeline that turns a problem into a plan and a bound; docs/engine.md walks through it."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np

from yardload.tasks.allocation.bundles import Bundles, bundle, without_lots
from yardload.tasks.allocation.candidate import Candidate, Proof, best
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.decomposition import decomposed_bound
from yardload.tasks.allocation.milp import solve_milp
from yardload.tasks.allocation.neighbourhoods import polish
from yardload.tasks.allocation.problem import Ints, Problem, Solution
from yardload.tasks.allocation.relaxation import relaxed_bound
from yardload.tasks.allocation.repair import bundle_as_kept, kept, repair
from yardload.tasks.allocation.rules import clashes
from yardload.tasks.allocation.search import search
from yardload.tasks.allocation.slot_filling import fill_bundles

_PROVABLE = 1.2e6  # as `_difficulty` counts: what HiGHS proves in about two seconds
_NODES = 1_000
_NEIGHBOURHOODS = 1  # for each unit of effort; it takes about as long as the bounds beside it
_MOST_POLISHED_BUNDLES, _MOST_POLISHED_CELLS = 150, 1_000  # beyond these they found nothing
_REPAIR_BOUND_EFFORT = 0.15  # someone is waiting


def solve(
    problem: Problem, *, effort: float = 1.0, time_limit: float = 600.0, keep: Ints | None = None
) -> Solution:
    """The best plan found with this effort. It is the same every time, unless time runs out.

    With `keep`, a current plan, most of what can be gained on it is gained with few moves.
    """
    deadline = Deadline(time_limit)
    if keep is None:
        bundles = bundle(problem.items)
        start = Candidate.of(problem, fill_bundles(problem, bundles), "slot_filling")
        proof = _improved(search, problem, bundles, start, effort, deadline)
        proof = _proved(problem, bundles, proof, effort, deadline)
    else:
        bundles = bundle_as_kept(problem.items, keep)
        proof = _improved(repair, problem, bundles, kept(problem, bundles, keep), effort, deadline)
        effort *= _REPAIR_BOUND_EFFORT
    if bundles.split_lots:
        # What was proved holds for one way of splitting these lots; a bound must hold for all.
        proof = Proof(proof.plan)
    if not proof.closed:
        neighbourhoods = _neighbourhoods(problem, bundles, effort) if keep is None else 0
        proof = _finished(problem, bundles, proof, effort, neighbourhoods, deadline)
    return Solution(
        shop=proof.plan.shop,
        objective_value=proof.plan.cost,
        lower_bound=min(proof.bound, proof.plan.cost),
        status=_status(proof, deadline),
        found_by=proof.plan.found_by,
        clashes=clashes(problem, proof.plan.shop),
        seconds=deadline.elapsed,
    )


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


def _finished(
    problem: Problem,
    bundles: Bundles,
    proof: Proof,
    effort: float,
    neighbourhoods: int,
    deadline: Deadline,
) -> Proof:
    """The two bounds and the MILP on neighbourhoods, side by side."""
    plan, loose = proof.plan, bundles
    if bundles.split_lots:
        loose = bundle(without_lots(problem.items, bundles.split_lots))
    if not loose.free.any():
        return Proof(plan, plan.cost, least_breach=True)
    found = deadline.attempt(
        lambda: Proof(plan, relaxed_bound(problem, loose, plan, effort, deadline)),
        lambda: Proof(plan, decomposed_bound(problem, loose, plan, effort, deadline)),
        lambda: Proof(polish(problem, bundles, plan, neighbourhoods, deadline)),
    )
    bound = max(each.bound for each in (proof, *found))
    return Proof(best(plan, *(each.plan for each in found)), bound, proof.least_breach)


def _difficulty(problem: Problem, bundles: Bundles) -> float:
    """A fit to HiGHS's time, from the number of plans and of shop-days."""
    bits = np.log2(bundles.eligible.sum(axis=1)).sum()
    return float(bits**2 * max(problem.slots.size, 100) ** 1.5)


def _neighbourhoods(problem: Problem, bundles: Bundles, effort: float) -> int:
    few_bundles = 0 < bundles.free.sum() <= _MOST_POLISHED_BUNDLES
    few_cells = problem.slots.size <= _MOST_POLISHED_CELLS
    return int(_NEIGHBOURHOODS * effort) if few_bundles and few_cells else 0


def _status(proof: Proof, deadline: Deadline) -> Literal["optimal", "feasible", "time_limit"]:
    if proof.optimal:
        return "optimal"
    return "time_limit" if deadline.cut_short else "feasible"
