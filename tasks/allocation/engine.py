"""From a problem to a plan and a bound; docs/engine.md walks through it."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal

from yardload.tasks.allocation.bundles import Bundles, bundle, bundle_as_kept
from yardload.tasks.allocation.candidate import Candidate, Proof
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.due.cost import DueObjective
from yardload.tasks.allocation.problem import NONE, Ints, Problem, Solution
from yardload.tasks.allocation.routes import painting_after, within_reach
from yardload.tasks.allocation.rules import clashes, without_waiting
from yardload.tasks.allocation.slot_filling import fill_bundles, fill_slots

Solver = Callable[[Problem, Bundles, Ints | None, float, Deadline], Proof]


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
    filled_cost = proof.filled_cost
    if filled_cost is None:
        filled_cost = _filled(problem, bundles, None).cost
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
        gap=proof.gap(filled_cost),
    )


def write_mps(problem: Problem, plan: Ints, path: Path, painter: Ints | None = None) -> None:
    """The boolean model of `due`, for all plans that keep the policies as well as this one.

    With painting it is the joint model. Give the plan's painters, since their policies count too;
    without them, the night is solved again to find them.
    """
    from yardload.tasks.allocation.due.solving import write_whole

    problem = replace(problem, objective="due")
    if problem.painting and painter is None:
        pinned = replace(problem, items=replace(problem.items, pin=plan))
        painter = solve(pinned).painter
    write_whole(problem, DueObjective(problem).of_plan(plan, painter)[0], path)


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
    return Proof(plan, plan.cost, least_breach=True, filled_cost=plan.cost)


def _in_time(
    steps: Callable[..., Iterator[Proof]],
    problem: Problem,
    bundles: Bundles,
    keep: Ints | None,
    effort: float,
    deadline: Deadline,
) -> Proof:
    """The last plan that the solver had in hand when it ended, or when time ran out."""
    latest: deque[Proof] = deque(maxlen=1)
    deadline.attempt(lambda: latest.extend(steps(problem, bundles, keep, effort, deadline)))
    return latest[0] if latest else Proof(_filled(problem, bundles, keep))


def _filled(problem: Problem, bundles: Bundles, keep: Ints | None) -> Candidate:
    """Slot filling's plan, around what can be kept. Under `due` its cost needs its painters."""
    shop = fill_bundles(problem, bundles if keep is None else bundles.as_kept(keep))
    is_joint = problem.painting and problem.objective == "due"
    painter = fill_slots(painting_after(problem, shop)) if is_joint else None
    return Candidate.of(problem, shop, "slot_filling" if keep is None else "kept", painter)


def _status(proof: Proof, deadline: Deadline) -> Literal["optimal", "feasible", "time_limit"]:
    if proof.optimal:
        return "optimal"
    return "time_limit" if deadline.cut_short else "feasible"
