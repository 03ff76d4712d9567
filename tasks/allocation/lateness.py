"""What the engine asks of the outlook: an item's price at a shop, and the lateness of a plan."""

from dataclasses import dataclass, replace

import numpy as np

from yardload.tasks.allocation.problem import NONE, InOutlook, Ints, Problem
from yardload.tasks.outlook.family import FamilyOutlook, Quote
from yardload.tasks.outlook.jobs import OpenJobs
from yardload.tasks.outlook.learnt import Learnt
from yardload.tasks.outlook.residuals import ResidualDistribution
from yardload.tasks.outlook.shops import ShopHabits
from yardload.tasks.outlook.workdays import DAYS_AHEAD, DAYS_BACK, Workdays

_BARELY_BEGUN = 1e-9


@dataclass(frozen=True)
class Outcome:
    """The lateness that a plan adds: its own items', and that of earlier items which they delay."""

    late_items: int
    days_late: int


class Lateness:
    def __init__(self, problem: Problem) -> None:
        self._times = problem.times
        self._outlook = problem.times.outlook or _plain_outlook(problem)

    def quote(
        self, item: Ints, shop: Ints, start: Ints | None = None, transit: Ints | None = None
    ) -> Quote:
        """For each item alone at that shop. Painting may be given its start and transit."""
        quote = self._outlook.others.quote(self._jobs(item, shop, start, transit))
        if self._times.onward_days is None:
            return quote
        return replace(quote, days_late=quote.days_late + self._times.onward_days[item, shop])

    def outcome(self, shop: Ints) -> Outcome:
        """Of the plan that gives every item that shop."""
        family, place = self._outlook.family, self._outlook.place
        placed = self._jobs(np.arange(len(shop)), shop, None, None)
        late = family.changed(family.jobs.with_values(place, **vars(placed))).days_late
        before = self._outlook.others.days_late
        if not self._times.held_are_items:
            late, before = late[place], before[:0]
        late_items = np.count_nonzero(late) - np.count_nonzero(before)
        return Outcome(int(late_items), int(late.sum() - before.sum()))

    def _jobs(self, item: Ints, shop: Ints, start: Ints | None, transit: Ints | None) -> OpenJobs:
        times, outlook = self._times, self._outlook
        jobs = outlook.family.jobs[outlook.place[item]].at(np.arange(len(item)), outlook.shop[shop])
        if transit is None:
            transit = 0 * shop if times.transit is None else times.transit[item, shop]
        return replace(jobs, start=times.start[item] if start is None else start, transit=transit)


def _plain_outlook(problem: Problem) -> InOutlook:
    """For a problem that a program made: its `Timing`, with forecasts that always come true."""
    times, held, count = problem.times, problem.times.held, len(problem.items.work)
    nowhere, known = ((0, 1), (0, 0)), times.day_factor[:, :DAYS_AHEAD]
    beyond = (0, 1), (DAYS_BACK, DAYS_AHEAD - known.shape[1])
    shops = ShopHabits.steady(
        np.append(times.pace, 1),
        np.pad(times.days_before, nowhere).astype(float),
        np.pad(times.days_after, nowhere).astype(float),
        Workdays(-DAYS_BACK, np.pad(known, beyond, constant_values=1)),
        times.move_days,
    )
    given = held.ready - times.days_before[held.shop, held.urgency] * ~held.started
    holder = np.full(count, NONE) if times.holder is None else times.holder
    jobs = OpenJobs.of(
        shop=np.append(np.full(count, NONE), held.shop),
        work=np.append(problem.items.work, held.work),
        done_share=np.append(np.zeros(count), held.started * _BARELY_BEGUN),
        urgency=np.append(problem.items.urgency, held.urgency),
        start=np.append(times.start, given),
        due=np.append(times.due, held.due),
        material_at=np.append(holder, held.shop),
    )
    family = FamilyOutlook.of(jobs, shops, Learnt(True, residuals=ResidualDistribution.exact()))
    return InOutlook(family, np.arange(count), np.arange(len(times.pace)))
