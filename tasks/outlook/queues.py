"""When each job in a shop's queue will be finished. NumPy only.

Days are whole numbers that count from tonight, which is day 0.
"""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

URGENT = 2  # its place among the urgencies
CREW_SHARE = 0.5  # only so many hands fit round one item: it takes at most this part of a shop
_DUST = 1e-9


@dataclass(frozen=True)
class Jobs:
    """Work in the hands of shops, one entry a job."""

    shop: Ints
    work: Floats  # what remains
    ready: Ints  # the first day on which it can be worked on
    due: Ints | Floats  # or the day by which it takes its turn, if its package puts it off
    urgency: Ints  # 0 normal, 1 quasi-urgent, 2 urgent
    started: Bools

    def __add__(self, other: "Jobs") -> "Jobs":
        names = (field.name for field in fields(self))
        return Jobs(*(np.append(getattr(self, name), getattr(other, name)) for name in names))

    def __getitem__(self, chosen: Ints | Bools) -> "Jobs":
        return Jobs(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def rank(self) -> Floats:
        """A shop takes the lowest first: started work, then urgent work, then the earliest due."""
        tier = np.where(self.started, 0, np.where(self.urgency == URGENT, 1, 2))
        return np.asarray(tier * 2.0**32 + self.due)


def in_turn(jobs: Jobs) -> Ints:
    """The jobs' places, by shop and then in the order of work. Of equal rank, smallest first."""
    return np.lexsort((jobs.work, jobs.rank, jobs.shop))


def finishing_days(jobs: Jobs, pace: Floats, day_factor: Floats) -> Ints:
    """The day on which the work on each job ends, for all shops at once.

    `pace` is each shop's work in a full day, above zero. `day_factor` (shop x day) scales it, and
    0 is closed; past its last day all days are full. A job with no work left ends on the day it is
    ready. No shop's result depends on which other shops are played with it.
    """
    finish = np.maximum(jobs.ready, 0)
    order = in_turn(jobs)
    waiting = order[jobs.work[order] > 0]
    left, day, known = jobs.work[waiting].astype(float), 0, day_factor.shape[1]
    while len(waiting):
        shop, ready = jobs.shop[waiting], jobs.ready[waiting]
        day = max(day, int(ready.min()))
        today = (pace * day_factor[:, day] if day < known else pace)[shop]
        finish[waiting] = day
        if day >= known:
            # Where all jobs are ready and all days alike, a queue of any length takes one step.
            is_plain = ~np.isin(shop, shop[ready > day])
            days = np.maximum(ahead(left, shop) + left, left / CREW_SHARE) / today
            finish[waiting] += is_plain * (np.ceil(days * (1 - _DUST)).astype(np.int64) - 1)
            left[is_plain] = 0
        at_work = np.flatnonzero(ready <= day)
        wanted = np.minimum(left[at_work], CREW_SHARE * today[at_work])
        room = today[at_work] - ahead(wanted, shop[at_work])
        left[at_work] -= np.minimum(np.maximum(room, 0), wanted)
        unfinished = (left > _DUST * (jobs.work[waiting] + today)) | (ready > day)
        waiting, left, day = waiting[unfinished], left[unfinished], day + 1
    return finish


def ahead(amount: Floats, shop: Ints) -> Floats:
    """The sum over the earlier entries of the same shop; the entries are sorted by shop."""
    before = amount.cumsum() - amount
    return np.asarray(before - before[np.searchsorted(shop, shop)])
