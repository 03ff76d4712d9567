"""A shop's pace, from what it finished while it had work waiting, and its stalls."""

from dataclasses import dataclass

import numpy as np

from yardload.tasks.allocation.queues import Bools, Floats

DECLARED_ERROR = 0.25  # the usual error of a declared capacity, as a standard deviation of its log
NINE_IN_TEN = 1.645
STALL_BELOW = 0.55  # of its pace: halfway between a fifth of it and a poor week
STALL_DAYS = 0.9  # the shortfall below that, in days of work, that raises the alarm
STALL_JOBS = 2.0  # and in jobs, so that one large job in hand does not
RECOVERY_DAYS = 0.5  # the surplus over it, in days of work, that ends the alarm
LEAST_STALL_FACTOR = 0.1


@dataclass(frozen=True)
class Days:
    """One shop's days, the last being the last that it has reported on."""

    factor: Floats  # the part of a full day that was worked
    output: Floats
    is_busy: Bools  # work was waiting when the day began


@dataclass(frozen=True)
class Pace:
    measured: float
    low: float
    high: float
    busy_days: float


@dataclass(frozen=True)
class Stall:
    days: slice
    share: float  # of its pace, that the shop kept up
    goes_on: bool


def pace(days: Days, declared: float, declared_days: float, job_work: float) -> Pace:
    """(declared x declared_days + output on busy days) / (declared_days + busy days).

    An idle day says only that the shop can do at least as much, so the mean over all days is a
    floor. `job_work` is the size of the job in which the usual unit of work lies: the larger, the
    more a day's output scatters.
    """

    def mean(chosen: Bools) -> float:
        output, worked = days.output[chosen].sum(), days.factor[chosen].sum()
        return float((declared * declared_days + output) / (declared_days + worked))

    shown = mean(days.output.cumsum() > 0)
    measured, busy_days = max(mean(days.is_busy), shown), float(days.factor[days.is_busy].sum())
    day_variance = max(DECLARED_ERROR**2 * declared_days, job_work / measured / 2)
    spread = np.exp(NINE_IN_TEN / np.sqrt(DECLARED_ERROR**-2 + busy_days / day_variance))
    return Pace(measured, float(measured / spread), float(measured * spread), busy_days)


def stalls(days: Days, usual: float, job_work: float) -> list[Stall]:
    """The stretches in which output stayed far below the `usual` pace with work waiting (CUSUM)."""
    alarm = max(STALL_DAYS * usual, STALL_JOBS * job_work)
    recovery = max(RECOVERY_DAYS * usual, job_work)
    was_waiting = days.is_busy | np.append(days.is_busy[1:], days.is_busy[-1:])
    expected = usual * days.factor
    shortfalls = np.where(was_waiting, STALL_BELOW * expected - days.output, -0.25 * expected)

    def stall(begin: int, end: int, goes_on: bool) -> Stall:
        share = days.output[begin:end].sum() / expected[begin:end].sum()
        return Stall(slice(begin, end), max(float(share), LEAST_STALL_FACTOR), goes_on)

    found, begin, end, total, worst = [], 0, 0, 0.0, 0.0
    for day, shortfall in enumerate(shortfalls.tolist(), start=1):
        total += shortfall
        if total > worst:
            worst, end = total, day
        if total <= 0 or (worst >= alarm and total <= worst - recovery):
            if worst >= alarm:
                found.append(stall(begin, end, goes_on=False))
            begin, total, worst = day, 0.0, 0.0
    return [*found, stall(begin, len(shortfalls), goes_on=True)] if worst >= alarm else found


def usual_output(days: Days, stretch: int = 7) -> float:
    """The output of a full day in the shop's median week."""
    active = days.output.cumsum() > 0
    if active.sum() < stretch:
        return 0.0
    output, worked = (
        np.convolve(each[active], np.ones(stretch), "valid") for each in (days.output, days.factor)
    )
    return float(np.median(output[worked > 0] / worked[worked > 0])) if worked.any() else 0.0


def carried_over(given: Floats, capacity: Floats) -> Floats:
    """The work that a shop of this daily capacity would have had left at the end of each day."""
    surplus = (given - capacity).cumsum()
    return surplus - np.minimum(np.minimum.accumulate(surplus), 0)
