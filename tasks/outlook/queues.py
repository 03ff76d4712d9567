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
    due: Ints
    urgency: Ints  # 0 normal, 1 quasi-urgent, 2 urgent
    started: Bools

    def __add__(self, other: "Jobs") -> "Jobs":
        names = (field.name for field in fields(self))
        return Jobs(*(np.append(getattr(self, name), getattr(other, name)) for name in names))

    def __getitem__(self, chosen: Ints | Bools) -> "Jobs":
        return Jobs(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def rank(self) -> Ints:
        """A shop takes the lowest first: started work, then urgent work, then the earliest due."""
        tier = np.where(self.started, 0, np.where(self.urgency == URGENT, 1, 2))
        return np.asarray(tier * 2**32 + self.due)


def finishing_days(jobs: Jobs, pace: Floats, day_factor: Floats) -> Ints:
    """The day on which the work on each job ends, for all shops at once.

    `pace` is each shop's work in a full day, above zero. `day_factor` (shop x day) scales it, and
    0 is closed; past its last day every shop works like `usual_factor`. Jobs of equal rank are
    taken smallest first. A job with no work left ends on the day it is ready.
    """
    finish = np.maximum(jobs.ready, 0)
    order = np.lexsort((jobs.work, jobs.rank, jobs.shop))
    waiting = order[jobs.work[order] > 0]
    left, usual = jobs.work[waiting].astype(float), usual_factor(day_factor)
    day, known = 0, day_factor.shape[1]
    while len(waiting) and (day < known or day < jobs.ready[waiting].max()):
        shop, ready = jobs.shop[waiting], jobs.ready[waiting]
        day = max(day, int(ready.min()))
        today = (pace * (day_factor[:, day] if day < known else usual))[shop]
        wanted = np.minimum(left, CREW_SHARE * today) * (ready <= day)
        left -= np.clip(today - _ahead(wanted, shop), 0, wanted)
        finish[waiting] = day
        unfinished = left > _DUST * jobs.work[waiting] + _DUST * today
        waiting, left, day = waiting[unfinished], left[unfinished], day + 1
    # From here all are ready and all days are alike, so a queue of any length takes one step.
    shop = jobs.shop[waiting]
    days = np.maximum(_ahead(left, shop) + left, left / CREW_SHARE) / (usual * pace[shop])
    finish[waiting] = day + np.ceil(days * (1 - _DUST)).astype(np.int64) - 1
    return finish


def usual_factor(day_factor: Floats) -> float:
    """The part of a full day that is worked on average, by shops that have no closure."""
    return float(day_factor.max(axis=0).mean()) if day_factor.any() else 1.0


def _ahead(amount: Floats, shop: Ints) -> Floats:
    """The sum over the earlier entries of the same shop; the entries are sorted by shop."""
    before = amount.cumsum() - amount
    return np.asarray(before - before[np.searchsorted(shop, shop)])
