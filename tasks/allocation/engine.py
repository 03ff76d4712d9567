"""From a problem to a plan and a bound; docs/engine.md walks through it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal

from yardload.tasks.allocation.bundles import Bundles, bundle, bundle_as_kept
from yardload.tasks.allocation.candidate import Candidate, Proof
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.problem import NONE, Ints, Problem, Solution
from yardload.tasks.allocation.routes import painting_after, within_reach
from yardload.tasks.allocation.rules import clashes, without_waiting
from yardload.tasks.allocation.slot_filling import fill_bundles, fill_slots

Solver = Callable[[Problem, Bundles, Ints | None, float, Deadline], Proof | None]


def solve(
    problem: Problem, *, effort: float = 1.0, time_limit: float = 600.0, keep: Ints | None = None
) -> Solution:
    """The best plan found with this effort. It is the same every time, unless time runs out.

    With `keep`, a current plan, most of what can be gained on it is gained with few moves.
    """
    solver, deadline = _solver(problem), Deadline(time_limit)
    items = within_reach(problem).items
    if problem.objective != "due":
        items = without_waiting(replace(problem, items=items))
    bundles = bundle(items) if keep is None else bundle_as_kept(items, keep)
    proof = solver(problem, bundles, keep, effort, deadline)
    if proof is None:
        proof = Proof(_filled(problem, bundles, keep))
    plan, painter, status = proof.plan, proof.plan.painter, _status(proof, deadline)
    if problem.painting and painter is None:
        painted = solve(painting_after(problem, plan.shop), effort=effort, time_limit=deadline.left)
        painter, status = painted.shop, painted.status if painted.status == "time_limit" else status
    return Solution(
        shop=plan.shop,
        objective_value=plan.cost,
        lower_bound=min(proof.bound, plan.cost),
        status=status,
        found_by=plan.found_by,
        clashes=clashes(problem, plan.shop),
        seconds=deadline.elapsed,
        painter=painter,
    )


def write_mps(problem: Problem, plan: Ints, path: Path) -> None:
    """The boolean model of `due`, for all plans that keep the policies as well as this one."""
    from yardload.tasks.allocation.due.solving import write_whole

    problem = replace(problem, objective="due")
    write_whole(problem, _completed(problem, plan, "kept").breach, path)


def _solver(problem: Problem) -> Solver:
    """Imported only when needed: CVXPY and Numba take longer to load than a night to solve."""
    if not _has_choice(problem):
        return _only_plan
    if problem.objective == "due":
        from yardload.tasks.allocation.due.solving import solve_due

        return partial(_in_time, solve_due)
    from yardload.tasks.allocation.level.solving import solve_level

    return solve_level


def _has_choice(problem: Problem) -> bool:
    items, painting = problem.items, problem.painting
    has_choice = bool(((items.pin == NONE) & (items.eligible.sum(axis=1) > 1)).any())
    return has_choice or (painting is not None and _has_choice(painting.problem))


def _only_plan(
    problem: Problem, bundles: Bundles, keep: Ints | None, effort: float, deadline: Deadline
) -> Proof:
    plan = _filled(problem, bundles, keep)
    return Proof(plan, plan.cost, least_breach=True)


def _in_time(
    solver: Solver,
    problem: Problem,
    bundles: Bundles,
    keep: Ints | None,
    effort: float,
    deadline: Deadline,
) -> Proof | None:
    return next(
        iter(deadline.attempt(partial(solver, problem, bundles, keep, effort, deadline))), None
    )


def _filled(problem: Problem, bundles: Bundles, keep: Ints | None) -> Candidate:
    if keep is None:
        return _completed(problem, fill_bundles(problem, bundles), "slot_filling")
    return _completed(problem, fill_bundles(problem, bundles.as_kept(keep)), "kept")


def _completed(problem: Problem, shop: Ints, found_by: str) -> Candidate:
    """Under `due` a plan has a cost only with its painters."""
    is_joint = problem.painting and problem.objective == "due"
    painter = fill_slots(painting_after(problem, shop)) if is_joint else None
    return Candidate.of(problem, shop, found_by, painter)


def _status(proof: Proof, deadline: Deadline) -> Literal["optimal", "feasible", "time_limit"]:
    if proof.optimal:
        return "optimal"
    return "time_limit" if deadline.cut_short else "feasible"
