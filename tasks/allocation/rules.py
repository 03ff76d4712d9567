"""The planner's rules that may have to give way: how far a plan breaks them, and why."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from yardload.tasks.allocation.bundles import common_shops, lots
from yardload.tasks.allocation.loads import NewWork, divide, load_ratio, new_work
from yardload.tasks.allocation.problem import NONE, Bools, Clash, Floats, Ints, Items, Problem

TOLERANCE = 1e-9  # of tonight's work: less is rounding, not a broken rule


@dataclass(frozen=True)
class Excess:
    """The work by which each policy is missed, as a share of tonight's work."""

    max_load: Floats  # shop x day
    min_share: Floats
    max_share: Floats

    @property
    def total(self) -> float:
        """The breach: what the engine minimises before it looks at the objective."""
        return float(self.max_load.sum() + self.min_share.sum() + self.max_share.sum())


def has_policies(problem: Problem) -> bool:
    shops = problem.shops
    return bool((np.isfinite(shops.max_load) | (shops.min_share > 0) | (shops.max_share < 1)).any())


def room(problem: Problem) -> Floats:
    """Shop x day: the new work that max_load allows; inf without a limit and where closed."""
    shops, is_open = problem.shops, problem.slots > 0
    limit = shops.max_load[:, None] * np.where(is_open, problem.slots, 1)
    return np.where(is_open, np.maximum(limit - shops.booked, 0), np.inf)


def excess(problem: Problem, new: NewWork) -> Excess:
    total = float(problem.items.work.sum())
    work = new.mix.sum(axis=1)

    def beyond(amount: Floats) -> Floats:
        share = divide(amount, total)
        return np.where(share > TOLERANCE, share, 0)

    return Excess(
        max_load=beyond(new.daily - room(problem)),
        min_share=beyond(problem.shops.min_share * total - work),
        max_share=beyond(work - problem.shops.max_share * total),
    )


def without_waiting(problem: Problem) -> Items:
    """The items, with those already late kept from shops that are closed on their first day.

    Level load cannot see lateness, so this is a rule there. It holds while an open shop has room.
    """
    items = problem.items
    late = np.flatnonzero((problem.times.due <= problem.times.start) & (items.pin == NONE))
    slots, booked = (days[:, items.start[late]].T for days in (problem.slots, problem.shops.booked))
    has_room = (items.eligible[late] & (booked < slots)).any(axis=1) & (items.lot[late] == NONE)
    eligible = items.eligible.copy()
    eligible[late[has_room]] &= slots[has_room] > 0
    return replace(items, eligible=eligible)


def clashes(problem: Problem, shop: Ints) -> tuple[Clash, ...]:
    """The rules that a plan breaks. `against` is empty where nothing stands in a rule's way."""
    new, shops, items = new_work(problem, shop), problem.shops, problem.items
    missed = excess(problem, new)
    share, ratio = divide(new.mix.sum(axis=1), items.work.sum()), load_ratio(problem, new)
    found = [_split(problem, shop, lot) for lot in lots(items) if is_split(problem, shop, lot)]
    for at in np.flatnonzero(missed.max_load.any(axis=1)).tolist():
        days = missed.max_load[at] > 0
        start, end = problem.window(np.arange(len(shop)))
        days_before = np.append(0, days.cumsum())
        there = (shop == at) & (days_before[end] > days_before[start])
        reached = ratio[at, days].max()
        found.append(_too_much(problem, "max_load", at, there, shops.max_load[at], reached))
    for at in np.flatnonzero(missed.max_share).tolist():
        limit = shops.max_share[at]
        found.append(_too_much(problem, "max_share", at, shop == at, limit, share[at]))
    for at in np.flatnonzero(missed.min_share).tolist():
        found.append(_too_little(problem, shop, at, float(share[at])))
    return tuple(found)


def is_split(problem: Problem, shop: Ints, lot: Ints) -> bool:
    return len(_holders(problem, shop, lot)) > 1


def _holders(problem: Problem, shop: Ints, lot: Ints) -> list[int]:
    return sorted({*shop[lot].tolist(), *problem.items.lot_home[lot].tolist()} - {NONE})


def _split(problem: Problem, shop: Ints, lot: Ints) -> Clash:
    items = problem.items
    able = common_shops(items.eligible[lot])
    home = int(items.lot_home[lot].max())
    against = _those(
        pin=(items.pin[lot] != NONE).any(), eligibility=not (able.any() if home < 0 else able[home])
    )
    return Clash("lot", against, tuple(_holders(problem, shop, lot)), tuple(lot.tolist()))


def _too_much(
    problem: Problem,
    rule: Literal["max_load", "max_share"],
    at: int,
    there: Bools,
    limit: float,
    reached: float,
) -> Clash:
    """Why the items `there` do not leave the shop."""
    items, shops = problem.items, problem.shops
    pinned, in_lot = there & (items.pin != NONE), there & (items.lot != NONE)
    no_choice = there & (items.eligible.sum(axis=1) == 1)
    elsewhere = items.eligible[there & ~pinned].any(axis=0)
    elsewhere[at] = False
    against = _those(
        pin=pinned.any(),
        eligibility=no_choice.any(),
        lot=in_lot.any(),
        min_share=shops.min_share[at] > 0,
        max_load=np.isfinite(shops.max_load[elsewhere]).any(),
        max_share=(shops.max_share[elsewhere] < 1).any(),
    )
    held = np.flatnonzero(pinned | no_choice | in_lot)
    return Clash(rule, against, (at,), tuple(held.tolist()), float(limit), float(reached))


def _too_little(problem: Problem, shop: Ints, at: int, reached: float) -> Clash:
    """Why no more items come to the shop."""
    items, shops = problem.items, problem.shops
    limit = float(shops.min_share[at])
    can_make = items.eligible[:, at]
    could_come = can_make & (shop != at)
    pinned = could_come & (items.pin != NONE)
    against = _those(
        pin=pinned.any(),
        eligibility=items.work[can_make].sum() < limit * items.work.sum(),
        lot=(could_come & (items.lot != NONE)).any(),
        min_share=(shops.min_share[shop[could_come]] > 0).any(),
        max_load=np.isfinite(shops.max_load[at]),
        max_share=shops.max_share[at] < 1,
    )
    held = tuple(np.flatnonzero(pinned).tolist())
    return Clash("min_share", against, (at,), held, limit, reached)


def _those(**in_the_way: bool | np.bool_) -> tuple[str, ...]:
    return tuple(name for name, holds in in_the_way.items() if holds)
