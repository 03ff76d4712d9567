"""What any plan costs, and the figures by which a planner judges it. NumPy only."""

from dataclasses import dataclass, replace

import numpy as np

from yardload.tasks.allocation.due.cost import DueObjective
from yardload.tasks.allocation.lateness import Lateness
from yardload.tasks.allocation.loads import (
    Costs,
    added_above,
    costs_of,
    divide,
    load_ratio,
    new_work,
)
from yardload.tasks.allocation.loads import daily_work as daily_work
from yardload.tasks.allocation.problem import Bools, Floats, Ints, Problem


@dataclass(frozen=True)
class Scorecard:
    level: float
    paper: float
    load_spread: float
    urgency_spread: float
    peak_load: float  # over the shop-days that take new work
    overload_share: float
    due: float
    late_items: int
    days_late: int


def score(problem: Problem, shop: Ints) -> Scorecard:
    """All three objectives and the planner's figures for any plan."""
    new, shops = new_work(problem, shop), problem.shops
    ratio = load_ratio(problem, new)
    held = new.mix + shops.booked_mix
    held_work = held.sum(axis=1, keepdims=True)
    holds_work = np.broadcast_to(held_work > 0, held.shape)
    overload = problem.slots * added_above(problem, new, 1 + shops.virtual_share[:, None], 1)
    late = Lateness(problem).outcome(shop)
    return Scorecard(
        level=costs_of(problem, new, "level").total,
        paper=costs_of(problem, new, "paper").total,
        load_spread=_spread(ratio, problem.slots > 0),
        urgency_spread=_spread(divide(held, held_work), holds_work),
        peak_load=float(ratio[new.daily > 0].max(initial=0)),
        overload_share=float(divide(overload.sum(), problem.items.work.sum())),
        due=costs(replace(problem, objective="due"), shop).total,
        late_items=late.late_items,
        days_late=late.days_late,
    )


def costs(problem: Problem, shop: Ints, painter: Ints | None = None) -> Costs:
    """The parts of `problem.objective` for any plan; under `due`, with its painters if given."""
    if problem.objective != "due" or not len(shop):
        return costs_of(problem, new_work(problem, shop))
    objective = DueObjective(replace(problem, painting=None) if painter is None else problem)
    return objective.of_plan(shop, painter)[1]


def _spread(values: Floats, counted: Bools) -> float:
    """The sample standard deviation across shops, averaged over the columns that have any."""
    count = counted.sum(axis=0)
    off = np.where(counted, values - divide((values * counted).sum(axis=0), count), 0)
    deviation = np.sqrt(divide((off**2).sum(axis=0), count - 1))
    return float(divide(deviation.sum(), float(np.count_nonzero(count))))
