"""Each shop's own clock, which stands still while the shop is closed.

A day is a calendar day counted from tonight. A workday is the place of a day among those on which
a shop works. Forecasts are made in workdays, so a closure puts off all that was to come after it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from yardload.tasks.outlook.queues import Floats, Ints

DAYS_BACK, DAYS_AHEAD = 1500, 3650  # the calendar's reach; dates beyond count as its ends


@dataclass(frozen=True)
class Workdays:
    first_day: int
    factor: Floats  # shop x day: the part of a full day that is worked
    week_share: float = 1.0  # workdays in a calendar day of an ordinary week

    def of(self, shop: Ints, day: Ints) -> Ints:
        """The workday of each day; for a closed day, the next one."""
        return self._count[shop, np.clip(day - self.first_day, 0, self.factor.shape[1])]

    def dawn(self, shop: Ints, day: Ints) -> Floats:
        """The time at which that workday begins: workday 3 runs from 2.5 to 3.5."""
        return np.asarray(self.of(shop, day) - 0.5, dtype=np.float64)

    def day(self, shop: Ints, workday: Ints) -> Ints:
        """The day of each workday, or the calendar's last day if it lies beyond."""
        last = self.factor.shape[1] - 1
        return np.asarray(self._days[shop, np.clip(workday, 0, last)] + self.first_day)

    def factor_on(self, shop: Ints, workday: Ints) -> Floats:
        factor = self.factor[shop, self.day(shop, workday) - self.first_day]
        return np.where(factor > 0, factor, 1)

    @cached_property
    def _count(self) -> Ints:
        return np.pad((self.factor > 0).cumsum(axis=1), ((0, 0), (1, 0)))

    @cached_property
    def _days(self) -> Ints:
        places = np.arange(self.factor.shape[1])
        return np.sort(np.where(self.factor > 0, places, places[-1]), axis=1)
