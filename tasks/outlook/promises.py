"""What a shop's promise does to a job's dates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from yardload.tasks.outlook.dates import Dates
from yardload.tasks.outlook.queues import Floats, Ints


@dataclass(frozen=True)
class PromisedDates(Dates):
    """A promise moves all of a job's dates alike, and the other jobs' not at all."""

    @cached_property
    def days_moved(self) -> Ints:
        """Towards a sooner day, as far as the shop keeps its promises; to a later one, all the way.

        A shop that breaks promises ships later than it says, so its bad news is no less true.
        A promise counts only at the shop that gave it, and until its day has passed.
        """
        jobs = self.jobs
        stands = (jobs.promised >= 0) & (jobs.shop == jobs.promised_by) & ~jobs.is_held
        if not stands.any():
            return np.zeros(len(jobs), np.int64)
        gap = np.maximum(jobs.promised, self._not_before) - Dates.day(self, 0.5)
        days = np.where(gap > 0, gap, np.rint(gap * jobs.promise_trust))
        return np.where(stands, days, 0).astype(np.int64)

    def day(self, share: float) -> Ints:
        return np.asarray(super().day(share) + self.days_moved)

    def chance_by(self, day: Ints) -> Floats:
        return super().chance_by(day - self.days_moved)

    @property
    def _not_before(self) -> Ints:
        """No shop can promise away the wait for material, nor a painter that for the item."""
        jobs = self.jobs
        arrives = np.where(jobs.least_cycle >= 0, jobs.start + jobs.transit, 0)
        return np.asarray(np.maximum(arrives, jobs.material_day))
