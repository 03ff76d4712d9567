"""One family's night as arrays: what the engine is given, and what it returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from yardload.tasks.outlook.family import FamilyOutlook
from yardload.tasks.outlook.jobs import NONE as NONE
from yardload.tasks.outlook.queues import Bools as Bools
from yardload.tasks.outlook.queues import Floats as Floats
from yardload.tasks.outlook.queues import Ints as Ints
from yardload.tasks.outlook.queues import Jobs

URGENCIES = ("normal", "quasi_urgent", "urgent")


@dataclass(frozen=True)
class Items:
    """Tonight's items. Days are indexes into `Shops.day_factor`; day 0 is the earliest start."""

    work: Floats  # above zero
    start: Ints
    end: Ints  # exclusive, after start; may lie past the horizon
    urgency: Ints  # index into URGENCIES
    eligible: Bools  # item x shop; each item has a shop, and each such shop is open in its window
    pin: Ints  # the eligible shop it must go to, or NONE
    lot: Ints  # items with one number go to one shop; NONE for an item in no lot
    lot_home: Ints  # the shop that holds earlier items of its lot, or NONE


@dataclass(frozen=True)
class Shops:
    """The family's shops. An item's work is spread evenly over the days its shop is open."""

    capacity: Floats  # work a day, above zero
    virtual_share: Floats
    day_factor: Floats  # shop x day up to the latest end; scales capacity, and 0 is closed
    booked: Floats  # shop x day over the horizon: work a day from earlier decisions
    booked_mix: Floats  # shop x urgency: work still open from earlier decisions
    load_factor: Floats  # above zero; 1 without a policy
    max_load: Floats  # the highest load ratio that new work may bring a day to; inf without one
    min_share: Floats  # of tonight's work; 0 without one
    max_share: Floats  # 1 without one


@dataclass(frozen=True)
class Weights:
    load: float = 1.0
    urgency: tuple[float, float, float] = (1.0, 1.0, 1.0)
    slots: float = 1.0
    late: float = 1.0
    package: float = 3.0  # a package's day late, in an item's days late
    move: float = 0.1  # under `due` with a plan to keep: the days late that a move must save


@dataclass(frozen=True)
class InOutlook:
    """Where a problem's items and shops are in their family's outlook."""

    family: FamilyOutlook
    place: Ints  # of each item among its jobs
    shop: Ints  # of each shop among its shops
    # A few moves are priced against the queues as they stand, the items themselves included.
    are_left_in: bool = False

    @cached_property
    def others(self) -> FamilyOutlook:
        """The outlook of all the other jobs."""
        return self.family if self.are_left_in else self.family.without(self.place)


@dataclass(frozen=True)
class Packages:
    """What the items are installed with."""

    of_item: Ints  # a number from 0; an item without a package has one to itself
    # By item: the days that it may pass its due date before its package is the later for it, since
    # the package is needed later or waits for work that is no part of this problem.
    slack: Ints


@dataclass(frozen=True)
class Timing:
    """What lateness is judged by. These days are calendar days, and tonight is day 0."""

    start: Ints  # of each item
    due: Ints  # the day asked for, which may have passed
    days: Ints  # the calendar day of each column of `Shops.day_factor`
    pace: Floats  # the work that each shop really does in a full day
    day_factor: Floats  # shop x calendar day
    held: Jobs  # the work that the shops already have
    days_before: Ints  # shop x urgency: from an item's start until work on it can begin
    days_after: Ints  # shop x urgency: from the end of the work until it ships
    holder: Ints | None = None  # the shop at which each item's material lies, or NONE
    move_days: int = 0  # until it can be worked on at any other
    # Of painters on their own, once the makers are known:
    transit: Ints | None = None  # item x shop: the days on the road from its maker
    own_painter: Ints | None = None  # of each item's maker, or NONE
    held_are_items: bool = True  # if not, they take time but are never counted as late
    # A night brings its own outlook. Otherwise the fields above make one that has learnt nothing.
    outlook: InOutlook | None = None
    onward_days: Floats | None = None  # item x shop: the days late that a later stage would add
    packages: Packages | None = None


@dataclass(frozen=True)
class Painting:
    """The second job of those items that have one."""

    problem: "Problem"  # the painted items and the painters, like any family's night
    item: Ints  # each painted item's place among the makers' items
    transit: Ints  # maker x painter: days on the road, or NONE where there is no route
    own_painter: Ints  # of each maker, or NONE


@dataclass(frozen=True)
class Problem:
    items: Items
    shops: Shops
    objective: Literal["due", "level", "paper"] = "level"
    weights: Weights = Weights()
    timing: Timing | None = None
    painting: Painting | None = None

    @cached_property
    def times(self) -> Timing:
        """`timing`, or else what the planned days say: each day's booked work is due the next."""
        if self.timing:
            return self.timing
        shop, day = self.shops.booked.nonzero()
        zero, no_days = np.zeros_like(day), np.zeros(self.shops.booked_mix.shape, np.int64)
        return Timing(
            start=self.items.start,
            due=self.items.end,
            days=np.arange(self.shops.day_factor.shape[1]),
            pace=self.shops.capacity,
            day_factor=self.shops.day_factor,
            held=Jobs(shop, self.shops.booked[shop, day], zero, day + 1, zero, zero > 0),
            days_before=no_days,
            days_after=no_days,
            held_are_items=False,
        )

    @property
    def horizon(self) -> int:
        """T: the days over which load is levelled."""
        return int(self.shops.booked.shape[1])

    @cached_property
    def slots(self) -> Floats:
        """Shop x day over the horizon: the day's real capacity, 0 where closed."""
        return self.shops.capacity[:, None] * self.shops.day_factor[:, : self.horizon]

    @cached_property
    def aimed_slots(self) -> Floats:
        """The capacity against which load is levelled."""
        return self.slots * self.shops.load_factor[:, None]

    @cached_property
    def open_days(self) -> int:
        """The days of the horizon on which any shop works; at least 1, as costs divide by it."""
        return max(int(self.slots.any(axis=0).sum()), 1)

    @cached_property
    def days_worked(self) -> Floats:
        """Shop x day: how many days the shop has been open before that day."""
        return np.pad(np.cumsum(self.shops.day_factor > 0, axis=1, dtype=float), ((0, 0), (1, 0)))

    @cached_property
    def one_calendar(self) -> bool:
        """Whether all shops close on the same days, so that an item's rate is the same in all."""
        return bool((self.days_worked == self.days_worked[:1]).all())

    def rate(self, items: Ints, shop: Ints) -> Floats:
        """Work a day of these items in these shops; the two broadcast."""
        days = self.days_worked[shop, self.items.end[items]]
        days = days - self.days_worked[shop, self.items.start[items]]
        return self.items.work[items] / np.maximum(days, 1)

    def window(self, items: Ints) -> tuple[Ints, Ints]:
        """These items' starts and ends, cut off at the horizon."""
        start, end = self.items.start[items], self.items.end[items]
        return np.minimum(start, self.horizon), np.minimum(end, self.horizon)


@dataclass(frozen=True)
class Clash:
    """Rules that the plan does not keep, because they cannot all hold."""

    rule: Literal["lot", "max_load", "min_share", "max_share"]
    against: tuple[str, ...]  # the rules or facts in its way, such as "pin" or "eligibility"
    shops: tuple[int, ...]
    items: tuple[int, ...] = ()
    limit: float | None = None
    reached: float | None = None


@dataclass(frozen=True)
class Solution:
    shop: Ints  # the plan: each item's shop
    objective_value: float  # the true cost of that plan
    lower_bound: float  # no plan that keeps the rules as well costs less
    status: Literal["optimal", "feasible", "time_limit"]
    found_by: str  # the stage that found the plan
    seconds: float
    clashes: tuple[Clash, ...] = ()
    painter: Ints | None = None  # with `Problem.painting`: each painted item's painter
    # (objective_value − lower_bound) / (slot filling's cost − lower_bound): 0 for a proven optimum.
    # None if slot filling is cheaper, as it can be by breaking policies or by moving a kept plan.
    gap: float | None = None
