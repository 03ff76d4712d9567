"""A shop's pace: what it finished on the days when it had work waiting."""

from dataclasses import dataclass, replace

import numpy as np

from yardload.tasks.outlook.queues import Bools, Floats
from yardload.tasks.shops.history import History, by_day
from yardload.tasks.shops.leads import Leads
from yardload.tasks.shops.reporting import Reporting

QUEUE_DAYS = 0.5  # a shorter queue may run out before the day does
SCATTER_DAYS = 4.0  # lead times that scatter this much can pass for a day's queue
HEAP_DAYS = 5.0  # work given this far beyond a shop's capacity is a queue, whatever its lead time
HEADROOM = 0.15  # a shop that never has a queue can do at least this much more than it does
DECLARED_ERROR = 0.25  # the usual error of a declared capacity: the standard deviation of its log
NINE_IN_TEN = 1.645  # standard deviations


@dataclass(frozen=True)
class Prior:
    capacity: float  # as declared
    days: float  # the busy days that this weighs as much as

    def mean_with(self, output: float, days: float) -> float:
        return float((self.capacity * self.days + output) / (self.days + days))


@dataclass(frozen=True)
class Days:
    """One shop's days, the last being the last that it has reported on."""

    factor: Floats  # the part of a full day that was worked
    output: Floats
    is_busy: Bools  # work was waiting when the day began
    job_work: float  # the size of the job in which the mean unit of work lies

    def __getitem__(self, kept: Bools) -> "Days":
        return Days(self.factor[kept], self.output[kept], self.is_busy[kept], self.job_work)

    @property
    def mean_output(self) -> float:
        return float(self.output.sum() / self.factor.sum()) if self.factor.any() else 0.0

    @property
    def is_active(self) -> Bools:
        """The days from the first output on."""
        return self.output.cumsum() > 0


NO_DAYS = Days(np.zeros(0), np.zeros(0), np.zeros(0, bool), job_work=0)


@dataclass(frozen=True)
class Pace:
    measured: float
    low: float
    high: float
    busy_days: float


def pace(days: Days, prior: Prior) -> Pace:
    """The mean output of the busy days and the prior's.

    An idle day says only that the shop can do more, so all days together give a floor. That leaves
    out one job, lest a single great one make a small shop look large.
    """
    active = days[days.is_active]
    busy, idle = days[days.is_busy], active[~active.is_busy]
    # If it mostly has no queue, and makes more then, its capacity is not what holds it up.
    if idle.factor.sum() > 2 * busy.factor.sum() and idle.mean_output > busy.mean_output:
        busy = NO_DAYS
    busy_days = float(busy.factor.sum())
    when_busy = prior.mean_with(busy.output.sum(), busy_days)
    idle_share = idle.factor.sum() / (active.factor.sum() + prior.days)
    shown = (days.output.sum() - days.job_work) * (1 + HEADROOM * idle_share)
    measured = max(when_busy, prior.mean_with(shown, active.factor.sum()))

    # Large jobs make a small shop's days scatter more.
    day_variance = max(DECLARED_ERROR**2 * prior.days, days.job_work / measured / 2)
    spread = float(np.exp(NINE_IN_TEN / np.sqrt(DECLARED_ERROR**-2 + busy_days / day_variance)))
    return Pace(measured, measured / spread, measured * spread, busy_days)


def shop_days(
    jobs: History, habits: Reporting, leads: Leads, prior: Prior, day_factor: Floats
) -> Days:
    """What one shop finished on each day that it has reported on, and whether work was waiting."""
    first = -len(day_factor)
    last = first + len(leads.queue) - 1
    # Half of a job counts on the day of its first sign, and half on the day that its work ended.
    ended = jobs.first_sign if habits.tells_starts and not habits.tells_ends else jobs.ended
    halves = np.append(jobs.first_sign, ended)
    output = by_day(halves, first, last, np.tile(jobs.work / 2, 2))

    least_days = max(QUEUE_DAYS, (leads.scatter / SCATTER_DAYS) ** 2)
    is_behind = leads.queue * jobs.work.mean() >= least_days * prior.capacity
    job_work = float(np.average(jobs.work, weights=jobs.work))
    days = Days(day_factor[: len(output)], output, np.append(False, is_behind[:-1]), job_work)

    # A heap that was given all at once has no better days to be compared with.
    capacity = max(prior.capacity, pace(days, prior).measured)
    ready = np.minimum(jobs.given + round(leads.soonest), jobs.first_sign)
    surplus = by_day(ready, first, last, np.minimum(jobs.work, capacity)) - capacity * days.factor
    is_heaped = _carried_over(surplus) >= HEAP_DAYS * capacity
    in_hand = (by_day(np.maximum(ready, first), first, last, jobs.work) - output).cumsum()
    return replace(days, is_busy=days.is_busy | is_heaped & (in_hand >= capacity))


def _carried_over(surplus: Floats) -> Floats:
    """The queue at the end of each day, given each day's arrivals less its capacity."""
    total = surplus.cumsum()
    return np.asarray(total - np.minimum.accumulate(total).clip(max=0))
