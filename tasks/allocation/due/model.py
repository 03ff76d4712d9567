"""`due` as a CVXPY model on HiGHS: a boolean x for each column, and a variable for each piece.

minimise    Σ linear_cost · x + Σ slope · piece
subject to  Σ x = 1 for each group,  fixed + sums · x = Σ piece for each row,  breach ≤ a limit
"""

import warnings
from dataclasses import dataclass
from pathlib import Path

import cvxpy as cp
import numpy as np
from cvxpy import Expression
from scipy import sparse

from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.due.choices import Block
from yardload.tasks.allocation.due.cost import DueObjective
from yardload.tasks.allocation.problem import Floats, Ints

# Each solve's status is read below.
warnings.filterwarnings("ignore", "Solution may be inaccurate")

_HAS_SOLUTION = 2
_SIMPLEX_ROWS = 300
# The model has nothing to take out, and with a good start plain branching is the quickest.
_OPTIONS = {
    "threads": 1,
    "presolve": "off",
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_abs_gap": 1e-9,
    "mip_feasibility_tolerance": 1e-8,
}


@dataclass(frozen=True)
class Relaxed:
    x: Floats
    prices: Floats  # of each row's sum
    breach_price: float


@dataclass(frozen=True)
class Answer:
    taken: Ints  # each group's column
    bound: float


class DueModel:
    """The choice among a block's columns, on top of the rest of the plan."""

    def __init__(self, objective: DueObjective, block: Block, *, boolean: bool) -> None:
        self.objective, self.block, curves = objective, block, objective.curves
        self.x = cp.Variable(len(block.group), "x", boolean=boolean, nonneg=not boolean)
        self.piece = cp.Variable(len(curves.row), "piece", bounds=list(curves.reach))
        # HiGHS is not told of an objective's constant, and would judge its gap without it.
        self.one = cp.Variable(name="one", bounds=[1, 1])
        self.rows = block.sums @ self.x - _adder(curves.row) @ self.piece == -block.fixed_sums
        self.constraints: list[cp.Constraint] = [_adder(block.group) @ self.x == 1, self.rows]

    def cost(self, relaxed: Relaxed | None = None) -> Expression:
        """With a relaxation's prices added, which spares the simplex its way to them.

        That changes the cost of no plan that is without a breach.
        """
        block = self.block
        curves = self.objective.with_breach_at(relaxed.breach_price if relaxed else 0)
        linear_cost, slope, constant = (
            block.linear_cost,
            curves.slope,
            block.fixed_cost + curves.at_zero.sum(),
        )
        if relaxed:
            prices = curves.possible(relaxed.prices)
            linear_cost, slope = linear_cost + prices @ block.sums, slope - prices[curves.row]
            least = np.minimum.reduceat(linear_cost, block.firsts[:-1])
            linear_cost = linear_cost - least[block.group]
            constant += least.sum() + prices @ block.fixed_sums
        return linear_cost @ self.x + slope @ self.piece + constant * self.one

    @property
    def breach(self) -> Expression:
        """In items, as a share of tonight's work is too small for the solver's tolerances."""
        curves, counted = self.objective.curves, self.objective.is_breach
        slope, constant = curves.slope * counted[curves.row], curves.at_zero[counted].sum()
        return self.items * (slope @ self.piece + constant * self.one)

    @property
    def items(self) -> int:
        return len(self.objective.problem.items.work)

    def within(self, breach: float) -> list[cp.Constraint]:
        return [self.breach <= self.items * breach + 1e-8] if self.objective.is_breach.any() else []


def relax(
    objective: DueObjective, block: Block, breach: float, deadline: Deadline
) -> Relaxed | None:
    """The least cost if items could be split. More than this breach is allowed, at a high price."""
    model, beyond = DueModel(objective, block, boolean=False), cp.Variable(nonneg=True)
    limit = model.breach - beyond <= model.items * breach
    cost = model.cost() + objective.breach_price / model.items * beyond
    relaxed = cp.Problem(cp.Minimize(cost), [*model.constraints, limit])
    # With many shops and periods the simplex takes several times as long.
    method = "ipm" if len(objective.curves) > _SIMPLEX_ROWS else "simplex"
    if (
        not _solved(relaxed, deadline, highs_options={"solver": method})
        or relaxed.status != cp.OPTIMAL
    ):
        return None
    breach_price = max(float(limit.dual_value), 0) * model.items
    return Relaxed(np.asarray(model.x.value), model.rows.dual_value, breach_price)


def least_breach(model: DueModel, start: Ints, nodes: int, deadline: Deadline) -> Answer | None:
    return _branch(model, model.breach, [], start, (0, nodes), deadline)


def least_cost(
    model: DueModel,
    start: Ints,
    breach: float,
    relaxed: Relaxed,
    limits: tuple[float, int],
    deadline: Deadline,
) -> Answer | None:
    """Among the plans with no greater breach. The limits are the gap, and a number of nodes."""
    cost = model.cost(None if breach else relaxed)
    return _branch(model, cost, model.within(breach), start, limits, deadline)


def write_model(model: DueModel, breach: float, path: Path) -> None:
    milp = cp.Problem(cp.Minimize(model.cost()), model.constraints + model.within(breach))
    milp.solve(cp.HIGHS, write_model_file=str(path), time_limit=0.0, **_OPTIONS)


def _branch(
    model: DueModel,
    aim: Expression,
    extra: list[cp.Constraint],
    start: Ints,
    limits: tuple[float, int],
    deadline: Deadline,
) -> Answer | None:
    """CVXPY starts HiGHS only from an earlier answer, so the first solve is held to `start`."""
    held, (gap, nodes) = cp.Parameter(value=len(start)), limits
    at_start = np.isin(np.arange(model.x.size), start).astype(float) @ model.x >= held
    milp = cp.Problem(cp.Minimize(aim), [*model.constraints, *extra, at_start])
    _solved(milp, deadline)
    held.value = 0
    if not _solved(milp, deadline, mip_rel_gap=gap, mip_max_nodes=nodes):
        return None
    info = milp.solver_stats.extra_stats
    # At a limit CVXPY fills in x whether or not HiGHS has a plan.
    if info.primal_solution_status != _HAS_SOLUTION:
        return None
    return Answer(np.flatnonzero(np.asarray(model.x.value) > 0.5), max(info.mip_dual_bound, 0.0))


def _solved(problem: cp.Problem, deadline: Deadline, **options: object) -> bool:
    if deadline.passed():
        return False
    try:
        problem.solve(cp.HIGHS, time_limit=deadline.left, **_OPTIONS | options)
    except cp.SolverError:
        return False
    deadline.passed()
    return problem.status in (cp.OPTIMAL, cp.USER_LIMIT)


def _adder(owner: Ints) -> sparse.csr_array:
    """The matrix that adds up the entries of each owner."""
    return sparse.csr_array((np.ones(len(owner)), (owner, np.arange(len(owner)))))
