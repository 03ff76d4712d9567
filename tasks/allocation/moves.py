"""What moving some items to another shop would do. NumPy only."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from yardload.tasks.allocation.bundles import common_shops
from yardload.tasks.allocation.due.cost import DueObjective
from yardload.tasks.allocation.loads import Costs, NewWork, costs_of, divide, load_ratio, new_work
from yardload.tasks.allocation.problem import NONE, URGENCIES, Bools, Ints, Problem
from yardload.tasks.allocation.rules import excess, is_split


@dataclass(frozen=True)
class MoveEffect:
    """The effect of moving the items to one shop. A negative change is a gain."""

    shop: int
    load_change: float
    urgency_change: float
    slots_change: float
    peak_load_before: float  # of that shop, over the items' days
    peak_load_after: float
    urgent_share_before: float  # of that shop's open work
    urgent_share_after: float
    breaks: tuple[str, ...]  # lot, max_load, min_share, max_share: where they held before
    late_change: float = 0.0  # the part of `due` that is expected days late

    @property
    def total_change(self) -> float:
        return self.load_change + self.urgency_change + self.slots_change + self.late_change


def move_effects(problem: Problem, shop: Ints, items: Ints) -> list[MoveEffect]:
    """One effect for each shop that can make all the items, their own included; cheapest first."""
    items = np.unique(items)
    staying = np.delete(np.arange(len(shop)), items)
    rest = new_work(problem, shop[staying], staying)
    before = rest + new_work(problem, shop[items], items)
    able = np.flatnonzero(common_shops(problem.items.eligible[items]))
    cost_at = _costing(problem, shop, items, staying, rest)
    cost_before, kept_before = cost_at(shop[items]), _policies_kept(problem, before)
    days, whole_lots = _days_of(problem, items), _whole_lots(problem, shop, items)

    def effect(to: int) -> MoveEffect:
        moved = shop.copy()
        moved[items] = to
        after = rest + new_work(problem, moved[items], items)
        cost, kept = cost_at(moved[items]), _policies_kept(problem, after)
        breaks = ["lot"] if any(is_split(problem, moved, lot) for lot in whole_lots) else []
        breaks += [rule for rule in kept if (kept_before[rule] & ~kept[rule]).any()]
        return MoveEffect(
            shop=to,
            load_change=cost.load - cost_before.load,
            urgency_change=cost.urgency - cost_before.urgency,
            slots_change=cost.slots - cost_before.slots,
            peak_load_before=float(load_ratio(problem, before)[to, days].max(initial=0)),
            peak_load_after=float(load_ratio(problem, after)[to, days].max(initial=0)),
            urgent_share_before=_urgent_share(problem, before, to),
            urgent_share_after=_urgent_share(problem, after, to),
            breaks=tuple(breaks),
            late_change=cost.late - cost_before.late,
        )

    return sorted(map(effect, able.tolist()), key=lambda move: move.total_change)


def _costing(
    problem: Problem, shop: Ints, items: Ints, staying: Ints, rest: NewWork
) -> Callable[[Ints], Costs]:
    """The plan's cost with the items at given shops, up to a constant."""
    if problem.objective != "due":
        return lambda to: costs_of(problem, rest + new_work(problem, to, items))
    objective = DueObjective(replace(problem, painting=None))
    mates = staying[:0]  # what a package costs depends on all its items
    if packages := problem.times.packages:
        mates = staying[np.isin(packages.of_item[staying], packages.of_item[items])]
    staying = np.setdiff1d(staying, mates)
    rest_sums = objective.makers_sums(staying, shop[staying])

    def cost(to: Ints) -> Costs:
        linear_cost, sums = objective.totals(np.append(items, mates), np.append(to, shop[mates]))
        return objective.judged(linear_cost, rest_sums + sums)[1]

    return cost


def _policies_kept(problem: Problem, new: NewWork) -> dict[str, Bools]:
    missed = excess(problem, new)
    return {
        "max_load": missed.max_load.sum(axis=1) == 0,
        "min_share": missed.min_share == 0,
        "max_share": missed.max_share == 0,
    }


def _days_of(problem: Problem, items: Ints) -> Bools:
    start, end = problem.window(items)
    day = np.arange(problem.horizon)[:, None]
    return np.asarray(((start <= day) & (day < end)).any(axis=1))


def _whole_lots(problem: Problem, shop: Ints, items: Ints) -> list[Ints]:
    numbers = set(problem.items.lot[items].tolist()) - {NONE}
    lots = (np.flatnonzero(problem.items.lot == number) for number in numbers)
    return [lot for lot in lots if not is_split(problem, shop, lot)]


def _urgent_share(problem: Problem, new: NewWork, at: int) -> float:
    held = new.mix[at] + problem.shops.booked_mix[at]
    return float(divide(held[URGENCIES.index("urgent")], held.sum()))
