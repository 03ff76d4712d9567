"""The stretches in which a shop's output stayed far below its usual one while work was waiting."""

from dataclasses import dataclass, replace

import numpy as np

from yardload.tasks.outlook.queues import Bools
from yardload.tasks.shops.pace import Days
from yardload.tasks.shops.week import WEEK

POOR_DAY = 0.65  # of the usual output; what a busy day falls short of this is added up
ALARM_DAYS = 0.9  # the shortfall that makes a stall, in days of usual output
ALARM_JOBS = 1.2  # and in jobs, so that one large job in hand does not
ALARM_BUNCHES = 2.0  # and in bunches, where a shop finishes its jobs several at a time
RECOVERY_DAYS = 0.5  # the surplus that ends it
IDLE_SURPLUS = 0.25  # what a day with no work waiting counts for, in days
LEAST_SHARE = 0.1


@dataclass(frozen=True)
class Stall:
    begin: int
    end: int  # the day after its last
    output: float  # in a full day of the calendar
    goes_on: bool


def stalls(days: Days, measured: float, is_worked: Bools, caution: float = 1) -> list[Stall]:
    """A cumulative sum test. `caution` multiplies the shortfall that it takes.

    Nothing is expected on a day that the calendar has open, but that the shop never works.
    """
    if not days.factor[is_worked].any():
        return []
    worked_share = days.factor[is_worked].sum() / days.factor.sum()
    days = replace(days, factor=days.factor * is_worked)
    usual = _usual_output(days, measured / worked_share)
    if not usual:
        return []
    alarm = caution * max(
        ALARM_DAYS * usual, ALARM_JOBS * days.job_work, ALARM_BUNCHES * _bunch(days)
    )
    recovery = max(RECOVERY_DAYS * usual, days.job_work)
    was_waiting = days.is_busy | np.append(days.is_busy[1:], False)
    expected = usual * days.factor
    shortfalls = np.where(was_waiting, POOR_DAY * expected - days.output, -IDLE_SURPLUS * expected)

    def stall(begin: int, end: int, goes_on: bool) -> Stall:
        output = days.output[begin:end].sum() / days.factor[begin:end].sum()
        return Stall(begin, end, float(max(output, LEAST_SHARE * usual) * worked_share), goes_on)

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


def _usual_output(days: Days, measured: float) -> float:
    """That of the median week, since a stall drags the measured pace down with it. Output can
    only drop from what has been seen, so a higher pace counts up to half as much again."""
    active = days[days.is_active]
    if len(active.output) < WEEK:
        return 0.0
    output, worked = (
        np.convolve(x, np.ones(WEEK), "valid") for x in (active.output, active.factor)
    )
    seen = (worked > 0) & (output > 0)
    median = float(np.median(output[seen] / worked[seen])) if seen.any() else 0.0
    return float(np.clip(measured, median, 1.5 * median))


def _bunch(days: Days) -> float:
    """The work that comes out at once: the variance of a day's output over its mean.

    The variance is taken from one day to the next, so that a stall does not add to it.
    """
    output = days.output[days.is_active & (days.factor > 0)]
    return float((np.diff(output) ** 2).sum() / 2 / output.sum()) if output.any() else 0.0
