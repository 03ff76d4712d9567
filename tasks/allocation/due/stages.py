"""What HiGHS is asked of the model: its relaxation, the least breach and the least cost."""

from dataclasses import dataclass
from pathlib import Path

import cvxpy as cp
import numpy as np
from cvxpy import Expression
from highspy import SolutionStatus

from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.due.choices import Block
from yardload.tasks.allocation.due.cost import DueObjective
from yardload.tasks.allocation.due.model import FEASIBILITY, DueModel, breach_at_most, cost
from yardload.tasks.allocation.highs import run_highs
from yardload.tasks.allocation.problem import Floats, Ints

_SIMPLEX_ROWS = 300  # with more, the simplex took several times as long as the interior point
# The model has nothing to take out, and with a good start plain branching is the quickest.
_OPTIONS = {
    "threads": 1,
    "presolve": "off",
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_rel_gap": 0,
    "mip_feasibility_tolerance": FEASIBILITY,
}


@dataclass(frozen=True)
class Relaxed:
    assign: Floats
    cost: float
    prices: Floats  # of each row's sum
    breach_price: float


def relax(
    objective: DueObjective, block: Block, breach: float, deadline: Deadline
) -> Relaxed | None:
    """The least cost if items could be split. More than this breach is allowed, at a high price."""
    model = DueModel(objective, block, boolean=False)
    beyond = cp.Variable(name="beyond", nonneg=True)
    limit, plan_cost = breach_at_most(model, breach, beyond), cost(model)
    aim = cp.Minimize(plan_cost + objective.breach_price / model.items * beyond)
    lp = cp.Problem(aim, [*model.constraints, limit])
    method = {"solver": "ipm" if len(objective.curves) > _SIMPLEX_ROWS else "simplex"}
    if not run_highs(lp, deadline, highs_options=method, **_OPTIONS) or lp.status != cp.OPTIMAL:
        return None
    prices = np.concatenate([fill.dual_value for fill in model.fills])
    breach_price = max(float(limit.dual_value), 0) * model.items
    return Relaxed(np.asarray(model.assign.value), float(plan_cost.value), prices, breach_price)


def branch(
    model: DueModel,
    aim: Expression,
    breach: float,
    start: Ints,
    deadline: Deadline,
    *,
    gap: float,
    nodes: int,
) -> tuple[Ints, float] | None:
    """Each group's column and a bound on `aim`, among the plans with no greater breach.

    HiGHS stops when the two are within `gap`, in the unit of `aim`, or after so many nodes.
    """
    # CVXPY starts HiGHS only from an earlier answer, so a first solve is held to `start`.
    held = cp.Parameter(value=len(start))
    at_start = np.isin(np.arange(model.assign.size), start).astype(float) @ model.assign >= held
    limit = breach_at_most(model, breach)
    milp = cp.Problem(cp.Minimize(aim), [*model.constraints, limit, at_start])
    run_highs(milp, deadline, **_OPTIONS)
    held.value = 0
    if not run_highs(milp, deadline, mip_abs_gap=gap, mip_max_nodes=nodes, **_OPTIONS):
        return None
    info = milp.solver_stats.extra_stats
    # At a limit CVXPY fills in the variables whether or not HiGHS has a plan.
    if info.primal_solution_status != SolutionStatus.kSolutionStatusFeasible.value:
        return None
    return np.flatnonzero(np.asarray(model.assign.value) > 0.5), max(info.mip_dual_bound, 0.0)


def write_model(model: DueModel, breach: float, path: Path) -> None:
    milp = cp.Problem(cp.Minimize(cost(model)), [*model.constraints, breach_at_most(model, breach)])
    milp.solve(cp.HIGHS, write_model_file=str(path), time_limit=0.0, **_OPTIONS)
