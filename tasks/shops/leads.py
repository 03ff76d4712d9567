"""How long a shop's jobs take when they meet no queue, and the queue that shows beyond that.

Most of a lead time is not spent working, so a job that has not come back need not be queueing. A
queue is more such jobs than the lead time of the shop's better days accounts for.
"""

from dataclasses import dataclass

import numpy as np

from yardload.tasks.allocation.problem import URGENCIES
from yardload.tasks.outlook.queues import Bools, Floats
from yardload.tasks.shops.history import History, by_day
from yardload.tasks.shops.reporting import Reporting

UNQUEUED = 0.2  # the share of jobs that is taken to have met no queue
ALIKE_WITHIN = 0.25  # shops whose lead times differ by less than this share have the same one


@dataclass(frozen=True)
class Leads:
    days_before: Floats  # by urgency
    days_after: Floats
    soonest: float  # a quarter of the jobs show some sign within this many days
    scatter: float  # the days between the first tenth of them and the first half
    queue: Floats  # the jobs queueing at the end of each day


def leads(held: list[History], habits: list[Reporting], days: int, enough: int) -> list[Leads]:
    """The leads of shops that report alike, and so can learn from each other, over `days`."""
    # Older jobs are here only because they were slow.
    held = [own[own.given >= -days] for own in held]
    held = [own[np.argsort(own.given, kind="stable")] for own in held]
    jobs = History.joined(held)
    through = np.repeat([float(each.through) for each in habits], [len(own.work) for own in held])

    def learn(begun: Floats, over: Floats, counted: Bools) -> list[Floats]:
        """The curve of each urgency. One with few jobs borrows that of all."""
        counted = counted & (begun <= through)
        likes = [counted & (jobs.urgency == urgency) for urgency in range(len(URGENCIES))]
        likes = [like if like.sum() >= enough else counted for like in likes]
        return [share_over(begun[like], over[like], through[like], days) for like in likes]

    def compare(curves: list[Floats]) -> list[Flow]:
        lasts = (max(habit.through, -days) for habit in habits)
        return [Flow.of(own, curves, -days, last) for own, last in zip(held, lasts, strict=True)]

    # Queues stretch the curves, so these are learnt again from the shops' better days.
    everything = np.ones(len(through), bool)
    flows = compare(learn(jobs.given, jobs.first_sign, everything))
    curves = learn(jobs.given, jobs.first_sign, _on_better_days(held, flows, enough))
    flows = compare(curves)
    last_sign = jobs.worked if habits[0].tells_ends else jobs.started
    to_sign, to_ship = (
        np.array([days_until(curve, 0.5) for curve in each])
        for each in (curves, learn(last_sign, jobs.shipped, everything))
    )
    soonest, scatter = days_until(curves[0], 0.25), to_sign[0] - days_until(curves[0], 0.1)
    usual, found = max(to_sign[0], 1), []
    for flow, delay in zip(flows, _own_delays(flows, usual, enough), strict=True):
        own = to_sign * max(1 + delay / usual, 0)
        # Shipments alone do not say when the work was done, so it is put in the middle.
        before, after = (own, to_ship) if habits[0].what == "stages" else (own / 2, own / 2)
        found.append(Leads(before, after, soonest, scatter, flow.queue(delay)))
    return found


def share_over(begun: Floats, over: Floats, through: Floats, days: int) -> Floats:
    """The share of waits that are over after 0, 1, … `days` days (Kaplan-Meier).

    A wait not over by its day `through` counts for as long as it has lasted. Leaving it out would
    flatter, since the slow ones are those still open.
    """
    lasted = np.clip(np.minimum(over, through) - begun, 0, days)
    endings = by_day(lasted[over <= through], 0, days)
    at_risk = by_day(lasted, 0, days)[::-1].cumsum()[::-1]
    return np.asarray(1 - np.cumprod(1 - endings / np.maximum(at_risk, 1)))


def days_until(curve: Floats, share: float) -> float:
    """When this share of the waits is over; until it is, the longest wait that has ended."""
    if curve[-1] < share:
        return float(curve.argmax())
    return max(float(_day_reaching(curve, np.array([share]))[0]) - 0.5, 0)


@dataclass(frozen=True)
class Flow:
    """One shop's jobs against the curves of `share_over`, counted up day by day."""

    expected: Floats  # the jobs that should have shown some sign; it runs on into the future
    variance: Floats
    signs: Floats  # those that have

    @classmethod
    def of(cls, jobs: History, curves: list[Floats], first: int, last: int) -> "Flow":
        expected, variance = np.zeros((2, last - first + len(curves[0])))
        for urgency, curve in enumerate(curves):
            given = by_day(jobs.given[jobs.urgency == urgency], first, last)
            expected += np.convolve(given, np.diff(curve, prepend=0)).cumsum()
            variance += np.convolve(given, np.diff(curve * (1 - curve), prepend=0)).cumsum()
        signs = np.maximum(jobs.first_sign, jobs.given)[jobs.given >= first]
        return cls(expected, variance, by_day(signs, first, last).cumsum())

    @property
    def delays(self) -> Floats:
        """How many days later than expected the first, second, … job showed."""
        turns = np.arange(min(self.signs[-1], round(self.expected[-1]))) + 0.5
        return _day_reaching(self.signs, turns) - _day_reaching(self.expected, turns)

    def queue(self, delay: float) -> Floats:
        """The jobs behind at the end of each day by more than `delay`, unless by mere chance."""
        then, days = np.arange(len(self.signs)) - delay, np.arange(len(self.expected))
        behind = np.interp(then, days, self.expected, left=0) - self.signs
        chance = np.sqrt(np.abs(np.interp(then, days, self.variance, left=0)))
        return np.where(behind > chance, behind, 0)


def _on_better_days(held: list[History], flows: list[Flow], enough: int) -> Bools:
    """The jobs, in the order given, whose turn came when their shop was least behind."""
    delays = [flow.delays for flow in flows]
    pooled = np.concatenate(delays)
    if len(pooled) < 4 * enough:
        return np.ones(sum(len(own.work) for own in held), bool)
    by_job = [
        np.pad(delay, (0, len(own.work) - len(delay)), constant_values=np.inf)
        for own, delay in zip(held, delays, strict=True)
    ]
    return np.asarray(np.concatenate(by_job) <= np.median(pooled))


def _own_delays(flows: list[Flow], lead_days: float, enough: int) -> Floats:
    """The days that each shop takes beyond the curves when it has no queue.

    A shop that is never without a queue looks merely slow. So a small difference from the other
    shops is put down to its queue, and a large one to its ways.
    """
    delays = [flow.delays for flow in flows]
    pooled = np.concatenate(delays)
    common = np.quantile(pooled, UNQUEUED) if len(pooled) else 0.0
    own = np.array([np.quantile(d, UNQUEUED) if len(d) >= enough else common for d in delays])
    distinct = np.clip(np.abs(own - common) / (ALIKE_WITHIN * lead_days) - 1, 0, 1)
    return np.asarray(common + (own - common) * distinct)


def _day_reaching(total: Floats, counts: Floats) -> Floats:
    """When a running total reaches each count, if it rises evenly through each day."""
    day = np.minimum(np.searchsorted(total, counts), len(total) - 1)
    before = np.append(0, total)[day]
    part = (counts - before) / np.maximum(total[day] - before, 1e-9)
    return np.asarray(day + part.clip(0, 1))
