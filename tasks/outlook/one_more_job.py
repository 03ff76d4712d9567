"""Where one more job would land in a shop's queue, for many such jobs at once.

Playing the queue again for each item and shop would take too long, so this reads the answer off
running totals of the work ahead. It follows the rules of `queues.finishing_days`, and a test holds
the two together; only, the job comes last among those of its rank.
Times are days with a fraction: work that ends at 3.2 ends on day 3.
"""

import numpy as np

from yardload.tasks.outlook.queues import CREW_SHARE, Floats, Ints, Jobs


class QueueAhead:
    """The jobs that one shop holds, as each of some further jobs would find them."""

    def __init__(self, held: Jobs, further: Jobs, known_days: int) -> None:
        self._held, self._further, self._ready = held, further, further.ready.clip(0)
        self._days = max(known_days, int(self._ready.max()) + 1)
        self._ranks, self._rank = np.unique(further.rank, return_inverse=True)

    def finishing_times(self, pace: float, day_factor: Floats) -> Floats:
        """When each further job would be done, if it were the only one."""
        rank, ready, work, days = self._rank, self._ready, self._further.work, self._days
        daily = np.pad(day_factor, (0, days - len(day_factor)), constant_values=1)
        capacity = np.append(0, pace * daily.cumsum())

        # It gets the capacity that the jobs ahead of it leave idle, and at most one crew.
        spare = capacity - self._totals(self._held.work, self._held.ready)[:-1]
        idle = np.maximum.accumulate(spare, axis=1)
        needed = idle[rank, ready] + work
        in_gaps = _time_of(idle, rank, needed, days + (needed - spare[rank, -1]) / pace)
        needed = capacity[ready] + work / CREW_SHARE
        beyond = days + (needed - capacity[-1]) / pace
        return np.maximum(in_gaps, _time_of(capacity[None], 0 * rank, needed, beyond))

    def overtaken(self, weight: Floats, held_finish: Ints, finish: Floats) -> Floats:
        """For each further job, the total `weight` of the held jobs that it would put back."""
        rank, ready = self._rank, self._ready
        until = np.ceil(finish).astype(np.int64).clip(0, self._days)
        begun, gone = self._totals(weight, self._held.ready), self._totals(weight, held_finish)
        behind = begun[-1, until] - begun[rank, until] - (gone[-1, ready] - gone[rank, ready])
        return np.asarray(behind.clip(0))

    def _totals(self, amount: Floats, day: Ints) -> Floats:
        """Rank x time: the amount, over the held jobs of no later rank and an earlier day."""
        rows, width = len(self._ranks) + 1, self._days + 2
        cell = np.searchsorted(self._ranks, self._held.rank) * width + day.clip(0, self._days) + 1
        sums = np.bincount(cell, amount, rows * width).reshape(rows, width)
        return sums.cumsum(axis=0, dtype=float).cumsum(axis=1)[:, :-1]


def _time_of(rising: Floats, row: Ints, amount: Floats, otherwise: Floats) -> Floats:
    """When each entry's row, a running total by day, reaches its amount."""
    width, step = rising.shape[1], rising.max() + 1
    in_one_line = (rising + step * np.arange(len(rising))[:, None]).ravel()
    found = np.searchsorted(in_one_line, step * row + amount * (1 - 1e-9)) - row * width
    time = found.clip(1, width - 1)
    low, high = rising[row, time - 1], rising[row, time]
    part = (amount - low) / np.maximum(high - low, 1e-300 + 1e-12 * amount)
    return np.where(found < width, time - 1 + part.clip(0, 1), otherwise)
