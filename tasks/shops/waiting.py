"""How long jobs usually take to show, and the days on which a shop fell behind that.

Most of a lead time is not spent working, so a job that has not come back need not be queueing.
A queue shows as more such jobs than the shop's own lead time, at its best, accounts for.
"""

import numpy as np

from yardload.tasks.allocation.queues import Floats, Ints
from yardload.tasks.shops.history import History, by_day

URGENCIES = range(3)
AT_ITS_BEST = 0.2  # the share of a shop's jobs that is taken to have met no queue
CHANCE = 1.0  # standard deviations by which a queue must exceed the scatter of lead times


def share_over(begun: Floats, over: Floats, through: Floats, days: int) -> Floats:
    """The share of waits that are over after 0, 1, … `days` days (Kaplan-Meier).

    A wait not over by its day `through` counts for as long as it has lasted. Leaving it out would
    flatter, since the slow ones are those still open.
    """
    seen = begun <= through
    lasted = np.clip(np.minimum(over, through)[seen] - begun[seen], 0, days)
    endings = by_day(lasted[(over <= through)[seen]], 0, days)
    at_risk = by_day(lasted, 0, days)[::-1].cumsum()[::-1]
    return 1 - np.cumprod(1 - endings / np.maximum(at_risk, 1))


def by_urgency(
    begun: Floats, over: Floats, through: Floats, urgency: Ints, days: int, enough: int
) -> Floats:
    """`share_over` for each urgency. One with too few jobs borrows that of all."""
    curves = []
    for each in URGENCIES:
        like = urgency == each
        if (begun[like] <= through[like]).sum() < enough:
            like = np.ones_like(like)
        curves.append(share_over(begun[like], over[like], through[like], days))
    return np.array(curves)


def median_days(curve: Floats, otherwise: float) -> float:
    """The day by which half the waits are over, between whole days where they scatter."""
    if curve[-1] < 0.5:
        return otherwise
    day = int(np.searchsorted(curve, 0.5))
    before = curve[day - 1] if day else 0.0
    return max(day - 0.5 + float((0.5 - before) / (curve[day] - before)), 0)


def behind(jobs: History, curves: Floats, first: int, last: int, enough: int) -> tuple[Floats, int]:
    """How many of one shop's jobs were queueing at the end of each day from `first` to `last`,
    and how many days later than the `curves` its jobs show when it is at its best."""
    days, span = last - first + 1, curves.shape[1]
    expected, variance = np.zeros((2, days + span - 1))
    for urgency, curve in enumerate(curves):
        given = by_day(jobs.given[jobs.urgency == urgency], first, last)
        expected += np.convolve(given, np.diff(curve, prepend=0)).cumsum()
        variance += np.convolve(given, np.diff(curve * (1 - curve), prepend=0)).cumsum()

    signs = np.sort(np.maximum(jobs.first_sign, jobs.given)[jobs.given >= first])
    signs = signs[signs <= last]
    turns = np.arange(min(len(signs), int(expected[-1] + 0.5)))
    delays = signs[turns] - first - np.searchsorted(expected, turns + 0.5)
    offset = int(np.quantile(delays, AT_ITS_BEST, method="nearest")) if len(turns) >= enough else 0

    then = np.arange(days) - offset
    due, scatter = (np.interp(then, np.arange(len(x)), x, left=0) for x in (expected, variance))
    queue = due - by_day(signs, first, last).cumsum()
    return np.where(queue > CHANCE * np.sqrt(np.abs(scatter)), queue, 0), offset
