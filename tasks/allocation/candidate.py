"""A plan with its true cost: what the stages of the engine hand each other."""

from dataclasses import dataclass

from yardload.tasks.allocation.loads import NewWork, costs_of, new_work
from yardload.tasks.allocation.problem import Ints, Problem
from yardload.tasks.allocation.rules import TOLERANCE, excess, has_policies
from yardload.tasks.allocation.scoring import costs

GAP = 1e-6  # a plan is optimal when no other is better by this share of its cost
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Candidate:
    shop: Ints
    new: NewWork
    breach: float
    cost: float
    found_by: str
    painter: Ints | None = None

    @classmethod
    def of(
        cls, problem: Problem, shop: Ints, found_by: str, painter: Ints | None = None
    ) -> "Candidate":
        new = new_work(problem, shop)
        breach = excess(problem, new).total if has_policies(problem) else 0.0
        cost = (
            costs(problem, shop, painter) if problem.objective == "due" else costs_of(problem, new)
        )
        return cls(shop, new, breach, cost.total, found_by, painter)

    def beats(self, other: "Candidate") -> bool:
        """The policies come first, and the objective decides between plans that keep them alike."""
        if abs(self.breach - other.breach) > TOLERANCE:
            return self.breach < other.breach
        return self.cost < other.cost * (1 - _ROUNDING)


@dataclass(frozen=True)
class Proof:
    """A plan, and what is known about the plans that might beat it."""

    plan: Candidate
    bound: float = 0.0  # on the cost of plans whose breach is no greater
    least_breach: bool = False  # a solver has shown that no plan keeps the policies better
    filled_cost: float | None = None  # of slot filling's plan, where the solver has worked it out

    @property
    def closed(self) -> bool:
        return self.plan.cost - self.bound <= 2 * GAP * self.plan.cost + _ROUNDING

    @property
    def optimal(self) -> bool:
        return self.closed and (self.least_breach or self.plan.breach == 0)

    def gap(self, filled_cost: float) -> float | None:
        """The share still open of what is at stake between slot filling's cost and the bound."""
        if self.closed:
            return 0.0
        if self.plan.cost > filled_cost * (1 + GAP):
            return None
        return (self.plan.cost - self.bound) / (max(filled_cost, self.plan.cost) - self.bound)


def best(first: Candidate, *others: Candidate | None) -> Candidate:
    """The earliest of the best plans."""
    for other in others:
        if other is not None and other.beats(first):
            first = other
    return first
