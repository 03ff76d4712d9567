"""The boolean model on HiGHS: it finds a plan that beats a given one, or proves there is none.

HiGHS takes no squares in an integer model, so each is replaced by tangents. They lie below it,
which keeps the bound true; every plan found is scored exactly, and gets tangents of its own.
"""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from cvxpy import Expression

from yardload.tasks.allocation.bundles import Bundles
from yardload.tasks.allocation.candidate import GAP, Candidate, Proof, best
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.highs import run_highs
from yardload.tasks.allocation.level.columns import Columns
from yardload.tasks.allocation.level.formulation import LevelModel, formulate
from yardload.tasks.allocation.problem import Floats, Problem
from yardload.tasks.allocation.rules import TOLERANCE

_SCALE = 1e3  # the given plan's cost in the model, so that GAP is far above HiGHS's tolerances
_TANGENTS = (0.5, 1.0, 2.0, 4.0)  # in root mean squares of the given plan
_MOST_ROUNDS = 12
_HAS_SOLUTION = 2
# With a good plan to beat, plain branching is three times quicker than HiGHS's defaults.
_OPTIONS = {
    "threads": 1,
    "mip_rel_gap": GAP / 2,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
}


@dataclass(frozen=True)
class _Answer:
    plan: Candidate | None
    bound: float  # inf where the model has no solution
    nodes: int


def solve_milp(
    problem: Problem, bundles: Bundles, plan: Candidate, nodes: int, deadline: Deadline
) -> Proof:
    """The least breach first, then the least cost, within a number of branching nodes."""
    model = formulate(Columns.by_bundle(problem, bundles), boolean=True)
    least_breach = False
    if plan.breach > 0:
        answer = _run(model, _SCALE * model.breach, [], nodes, deadline)
        plan = best(plan, answer.plan)
        least_breach = answer.bound / _SCALE >= plan.breach - GAP
    if Proof(plan).closed:
        return Proof(plan, 0.0, least_breach)
    plan, bound = _least_cost(model, plan, nodes, deadline)
    return Proof(plan, bound, least_breach)


def _least_cost(
    model: LevelModel, plan: Candidate, nodes: int, deadline: Deadline
) -> tuple[Candidate, float]:
    scale, bound = _SCALE / plan.cost, 0.0
    value = cp.hstack([cp.multiply(np.sqrt(scale * of.price), of.value) for of in model.squares])
    root, square = cp.Variable(value.size), cp.Variable(value.size, nonneg=True)
    cost = scale * model.linear + cp.sum(square)
    typical = np.sqrt(_SCALE / value.size)
    cuts = [root == value, _exclude(model, plan)]
    cuts += [_tangent(square, root, sign * at * typical) for at in _TANGENTS for sign in (1, -1)]
    for _ in range(_MOST_ROUNDS):
        to_beat = plan.cost * (1 - GAP)
        limits = [
            cost <= scale * to_beat,
            _SCALE * model.breach <= _SCALE * (plan.breach + TOLERANCE),
        ]
        answer = _run(model, cost, cuts + limits, nodes, deadline)
        plan = best(plan, answer.plan)
        bound = max(bound, min(answer.bound / scale, to_beat))
        nodes -= max(answer.nodes, 1)
        if answer.plan is None or nodes <= 0 or bound >= plan.cost * (1 - GAP):
            break
        cuts += [_exclude(model, answer.plan), _tangent(square, root, root.value)]
    return plan, min(bound, plan.cost)


def _tangent(square: Expression, root: Expression, at: Floats | float) -> cp.Constraint:
    """y² ≥ 2·a·y − a²."""
    return square >= cp.multiply(2 * at, root) - at**2


def _exclude(model: LevelModel, plan: Candidate) -> cp.Constraint:
    """Σ x ≤ P − 1 over the P columns of a plan whose true cost is already known."""
    taken = model.columns.taken(plan.shop)
    return taken.astype(float) @ model.x <= taken.sum() - 1


def _run(
    model: LevelModel,
    objective: Expression,
    extra: list[cp.Constraint],
    nodes: int,
    deadline: Deadline,
) -> _Answer:
    milp = cp.Problem(cp.Minimize(objective), model.constraints + extra)
    if not run_highs(milp, deadline, mip_max_nodes=nodes, **_OPTIONS):
        return _Answer(None, 0.0, 0)
    info = milp.solver_stats.extra_stats
    if milp.status == cp.INFEASIBLE:
        return _Answer(None, np.inf, 0)
    if milp.status not in (cp.OPTIMAL, cp.USER_LIMIT):
        return _Answer(None, 0.0, 0)
    # At a limit CVXPY fills in x whether or not HiGHS has found a plan.
    found = info.primal_solution_status == _HAS_SOLUTION
    plan = Candidate.of(model.problem, model.columns.plan(model.x.value), "milp") if found else None
    # HiGHS leaves out the objective's constant, and these objectives have none.
    return _Answer(plan, max(info.mip_dual_bound, 0.0), info.mip_node_count)
