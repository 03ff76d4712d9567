"""How late a plan's items will be, by the shops' queues. NumPy only.

`outcome` plays a whole plan through the queues. `outlook` judges each item alone behind the work
that a shop already holds, which gives the MILP one number for each item and shop.
"""

from dataclasses import dataclass

import numpy as np

from yardload.tasks.allocation.problem import NONE, Floats, Ints, Problem
from yardload.tasks.outlook.queues import CREW_SHARE, Jobs, finishing_days, usual_factor

# How far off a day of shipping may be: a day, and a part of the item's days in the shop, and a part
# of the shop's whole backlog, since more urgent work will come and paces vary.
_DOUBT_DAYS, _DOUBT_OF_STAY, _DOUBT_OF_BACKLOG = 1.0, 0.1, 0.15
# Days late for each day of backlog, whatever the item's rank: a growing backlog is the first sign
# of a shop in trouble.
_TROUBLE = 0.03


@dataclass(frozen=True)
class Outcome:
    """The lateness that a plan adds: its own items', and that of earlier items which they delay."""

    late_items: int
    days_late: int


@dataclass(frozen=True)
class Outlook:
    """One entry for each item and shop asked about."""

    leaves: Ints  # the day on which it should ship
    days_late: Floats  # expected: its own, and those it adds to the work that it overtakes


def outcome(problem: Problem, shop: Ints) -> Outcome:
    late_items, days_late = added_by_shop(problem, np.arange(len(shop)), shop).sum(axis=0).tolist()
    return Outcome(late_items, days_late)


def added_by_shop(problem: Problem, item: Ints, shop: Ints) -> Ints:
    """Shop x 2: the late items and the days late that these placings add there."""
    times, count = problem.times, len(problem.shops.capacity)

    def tally(jobs: Jobs) -> Ints:
        finish = finishing_days(jobs, times.pace, times.day_factor)
        late = (finish + _days_after(problem, jobs) - jobs.due).clip(0)
        late[: len(times.held.shop)] *= times.held_are_items
        sums = [np.bincount(jobs.shop, amount, count) for amount in (late > 0, late)]
        return np.column_stack(sums).astype(np.int64)

    return tally(times.held + jobs_of(problem, item, shop)) - tally(times.held)


def jobs_of(problem: Problem, item: Ints, shop: Ints, start: Ints | None = None) -> Jobs:
    """These items as jobs in these shops, from their own start or from the one given."""
    times, urgency = problem.times, problem.items.urgency[item]
    ready = (times.start[item] if start is None else start) + times.days_before[shop, urgency]
    if times.transit is not None:
        ready = ready + times.transit[item, shop]
    if times.holder is not None:
        is_trucked = (times.holder[item] != NONE) & (times.holder[item] != shop)
        ready = np.maximum(ready, times.move_days * is_trucked)
    work, started = problem.items.work[item], np.zeros(len(item), bool)
    return Jobs(shop, work, ready.clip(0), times.due[item], urgency, started)


class Queues:
    """The work that a problem's shops hold, and what it means for one more job."""

    def __init__(self, problem: Problem) -> None:
        self.problem, times = problem, problem.times
        self.held = times.held
        self.backlog_days = (
            np.bincount(self.held.shop, self.held.work, len(times.pace)) / times.pace
        )
        self.held_finish = finishing_days(times.held, times.pace, times.day_factor)
        over = self.held_finish + _days_after(problem, times.held) - times.held.due
        doubt = _doubt(self.held_finish - times.held.ready.clip(0))
        self.held_risk = times.held_are_items * (1 + np.tanh(over / doubt / 2)) / 2

    def outlook(self, jobs: Jobs) -> Outlook:
        done, delays = np.zeros(len(jobs.shop)), np.zeros(len(jobs.shop))
        for shop in np.unique(jobs.shop).tolist():
            here = np.flatnonzero(jobs.shop == shop)
            done[here], delays[here] = self._behind(shop, jobs[here])
        after, backlog = _days_after(self.problem, jobs), self.backlog_days[jobs.shop]
        doubt = _doubt(done - jobs.ready) + _DOUBT_OF_BACKLOG * backlog
        # Work that ends at the time 3.2 ends on day 3: on average, half a day less.
        own = doubt * np.logaddexp(0, (done - 0.5 + after - jobs.due) / doubt)
        leaves = np.ceil(done - 1e-9).astype(np.int64) - 1 + after
        return Outlook(leaves, own + delays + _TROUBLE * backlog)

    def _behind(self, shop: int, jobs: Jobs) -> tuple[Floats, Floats]:
        """When each job would be done, and the days late that it would add to those behind it."""
        mine = np.flatnonzero(self.held.shop == shop)
        held, pace = self.held[mine], self.problem.times.pace[shop]
        calendar = self.problem.times.day_factor
        usual = pace * usual_factor(calendar)
        days = max(calendar.shape[1], int(jobs.ready.max()) + 1)
        daily = np.append(pace * calendar[shop], np.full(days - calendar.shape[1], usual))
        capacity = np.append(0, daily.cumsum())
        ranks, rank = np.unique(jobs.rank, return_inverse=True)
        held_rank = np.searchsorted(ranks, held.rank)

        def table(amount: Floats, day: Ints) -> Floats:
            """Rank x time: the amount, over the held jobs of no later rank and an earlier day."""
            shape = len(ranks) + 1, days + 2
            cell = held_rank * shape[1] + day.clip(0, days) + 1
            sums = np.bincount(cell, amount, shape[0] * shape[1]).reshape(shape)
            return sums.cumsum(axis=0, dtype=float).cumsum(axis=1)[:, :-1]

        spare = capacity - table(held.work, held.ready)[:-1]
        idle = np.maximum.accumulate(spare, axis=1)
        needed = idle[rank, jobs.ready] + jobs.work
        in_gaps = _time_of(idle, rank, needed, days + (needed - spare[rank, -1]) / usual)
        needed = capacity[jobs.ready] + jobs.work / CREW_SHARE
        by_a_crew = _time_of(
            capacity[None], 0 * rank, needed, days + (needed - capacity[-1]) / usual
        )
        done = np.maximum(in_gaps, by_a_crew)

        risk, until = self.held_risk[mine], np.minimum(np.ceil(done), days).astype(np.int64)
        begun, gone = table(risk, held.ready), table(risk, self.held_finish[mine])
        overtaken = begun[-1, until] - begun[rank, until]
        overtaken -= gone[-1, jobs.ready] - gone[rank, jobs.ready]
        return done, overtaken.clip(0) * jobs.work / usual


def _time_of(rising: Floats, row: Ints, amount: Floats, otherwise: Floats) -> Floats:
    """When each entry's row, a running total by day, reaches its amount."""
    width, step = rising.shape[1], rising.max() + 1
    in_one_line = (rising + step * np.arange(len(rising))[:, None]).ravel()
    found = np.searchsorted(in_one_line, step * row + amount * (1 - 1e-9)) - row * width
    time = found.clip(1, width - 1)
    low, high = rising[row, time - 1], rising[row, time]
    within = (
        time - 1 + ((amount - low) / np.maximum(high - low, 1e-300 + 1e-12 * amount)).clip(0, 1)
    )
    return np.where(found < width, within, otherwise)


def _doubt(days_in_shop: Floats | Ints) -> Floats:
    return np.asarray(_DOUBT_DAYS + _DOUBT_OF_STAY * np.asarray(days_in_shop, float))


def _days_after(problem: Problem, jobs: Jobs) -> Ints:
    return problem.times.days_after[jobs.shop, jobs.urgency]
