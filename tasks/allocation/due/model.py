"""`due` as a CVXPY model; docs/engine.md has the formulas, and works a small night by hand.

assign[c] is 1 if column c is taken, which sends one bundle along one route. Each term of terms.py
has a variable of its own name, with an entry for each straight piece of its curves.
"""

import cvxpy as cp
import numpy as np
from cvxpy import Expression
from scipy import sparse

from yardload.tasks.allocation.due.choices import Block
from yardload.tasks.allocation.due.cost import DueObjective
from yardload.tasks.allocation.due.terms import Term
from yardload.tasks.allocation.problem import Floats, Ints

FEASIBILITY = 1e-8  # by how much HiGHS may miss a constraint; well inside rules.TOLERANCE


class DueModel:
    """The choice among a block's columns, on top of the rest of the plan."""

    def __init__(self, objective: DueObjective, block: Block, *, boolean: bool) -> None:
        self.objective, self.block = objective, block
        self.items = len(objective.problem.items.work)
        self.assign = cp.Variable(len(block.group), "assign", boolean=boolean, nonneg=not boolean)
        self.pieces = {
            term.name: cp.Variable(len(term.curves.row), term.name, bounds=list(term.curves.reach))
            for term in objective.terms
        }
        # HiGHS is not told of an objective's constant, so the constant is this variable's cost.
        self.one = cp.Variable(name="one", bounds=[1, 1])
        self.fills = [pieces_hold_the_work(self, term) for term in objective.terms]
        self.constraints = [one_route_each(self), *self.fills]
        self.packages_late: Expression | float = 0.0
        if len(block.delays):
            delay = cp.Variable(block.delays.numbers.max() + 1, "package_delay", nonneg=True)
            self.packages_late = cp.sum(delay)
            self.constraints.append(package_waits_for_its_last_item(self, delay))


def one_route_each(model: DueModel) -> cp.Constraint:
    """Σr assign[b,r] = 1 for each bundle b. There is no column for a route that is closed to it."""
    return _summing(model.block.group) @ model.assign == 1


def pieces_hold_the_work(model: DueModel, term: Term) -> cp.Constraint:
    """fixed[k] + Σc work[k,c] · assign[c] = Σj piece[k,j] for each row k, such as a shop's week.

    A row's slopes rise from piece to piece, so its cheap pieces fill first without being told to.
    """
    rows = model.objective.rows[term.name]
    work, fixed = model.block.sums[rows] @ model.assign, model.block.fixed_sums[rows]
    return work - _summing(term.curves.row) @ model.pieces[term.name] == -fixed


def package_waits_for_its_last_item(model: DueModel, delay: cp.Variable) -> cp.Constraint:
    """Σr delay[b,r,g] · assign[b,r] ≤ package_delay[g] for each bundle b and its package g."""
    costs, package = model.block.delays.rows(model.block.group)
    return costs @ model.assign <= delay[package]


def breach_at_most(model: DueModel, limit: float, beyond: Expression | float = 0) -> cp.Constraint:
    """breach ≤ limit + beyond. The limit is a share of tonight's work, and `beyond` is in items."""
    return breach(model) - beyond <= model.items * limit + FEASIBILITY


def cost(model: DueModel) -> Expression:
    """Σc linear_cost[c] · assign[c] + Σg package_delay[g] + the curves that are no breach."""
    linear = model.block.linear_cost @ model.assign + model.block.fixed_cost * model.one
    terms = [term for term in model.objective.terms if term.part != "breach"]
    return linear + model.packages_late + _curves(model, terms)


def breach(model: DueModel) -> Expression:
    """The curves of max_load and share_limits, in items: a share is too small for the solver."""
    terms = [term for term in model.objective.terms if term.part == "breach"]
    return model.items * _curves(model, terms)


def reduced_cost(model: DueModel, prices: Floats, breach_price: float) -> Expression:
    """`cost` with each constraint added at its price in the relaxation, to start the simplex there.

    The constraints add nothing when they hold, so a plan without a breach costs what it did.
    """
    block, curves = model.block, model.objective.with_breach_at(breach_price)
    prices = curves.possible(prices)
    by_column = block.linear_cost + prices @ block.sums
    least = np.minimum.reduceat(by_column, block.firsts[:-1])
    constant = block.fixed_cost + curves.at_zero.sum() + least.sum() + prices @ block.fixed_sums
    pieces = (curves.slope - prices[curves.row]) @ cp.hstack(list(model.pieces.values()))
    columns = (by_column - least[block.group]) @ model.assign
    return columns + pieces + model.packages_late + constant * model.one


def _curves(model: DueModel, terms: list[Term]) -> Expression:
    """Σk,j slope[k,j] · piece[k,j] over these terms, and their value without tonight's work."""
    at_zero = sum(term.curves.at_zero.sum() for term in terms) * model.one
    return sum((term.curves.slope @ model.pieces[term.name] for term in terms), at_zero)


def _summing(owner: Ints) -> sparse.csr_array:
    """The matrix that adds up the entries of each owner."""
    return sparse.csr_array((np.ones(len(owner)), (owner, np.arange(len(owner)))))
