"""The jobs that were open on past nights, each beside what has become of it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from yardload.tasks.forecast.model import ForecastModel
from yardload.tasks.forecast.trees import Outcomes
from yardload.tasks.outlook.dates import Dates
from yardload.tasks.outlook.jobs import OpenJobs
from yardload.tasks.outlook.projection import Projection, Queueing
from yardload.tasks.outlook.queues import Bools, Floats, Ints
from yardload.tasks.outlook.shops import ShopHabits

MOST_SNAPSHOTS = 16_000  # beyond this many, a sample of the jobs is learnt from
HALF_LIFE_DAYS = 45  # a snapshot of this age counts half as much as one of tonight


@dataclass(frozen=True)
class Past:
    """One entry a snapshot: a job as it stood on one past night."""

    rows: pl.DataFrame  # of sql/forecast/history.sql
    jobs: OpenJobs  # the same as arrays
    projection: Projection  # by the queues of that night
    shops: ShopHabits
    partner_ids: tuple[str, ...]
    soonest_day: int
    night: int = 0  # nothing that was heard after this night counts

    @classmethod
    def of(
        cls, rows: pl.DataFrame, jobs: OpenJobs, shops: ShopHabits, partner_ids: tuple[str, ...]
    ) -> "Past":
        soonest_day = int((rows["shipped"] == 0).any())
        past = cls(rows, jobs, Queueing(jobs, shops).played(), shops, partner_ids, soonest_day)
        was_open = rows["shipped"].fill_null(1).to_numpy() >= jobs.seen + past._unheard
        is_drawn = scattered(rows["job"].to_numpy(), 2) * len(rows) < MOST_SNAPSHOTS
        return past[was_open & is_drawn]

    def __getitem__(self, chosen: Bools) -> "Past":
        jobs = replace(self.jobs[chosen], row=np.arange(chosen.sum()))
        rows, projection = self.rows.filter(chosen), self.projection[chosen]
        return replace(self, rows=rows, jobs=jobs, projection=projection)

    def as_of(self, night: int) -> "Past":
        """What could have been learnt from on an earlier night."""
        return replace(self[self.jobs.seen < night], night=night)

    def dates(self, model: ForecastModel) -> Dates:
        """What this model says of the snapshots."""
        learnt = model.of(self.rows, self.partner_ids)
        return Dates(self.jobs, self.shops, learnt, self.projection, learnt.extra_days(self.jobs))

    @property
    def shipments(self) -> int:
        return self.rows["job"].filter(self.outcomes.has_shipped).n_unique()

    @property
    def longest_wait(self) -> float:
        return float(np.quantile(self.projection.wait, 0.99))

    @property
    def is_open(self) -> Bools:
        """It had in truth not shipped, which a shop that reports late leaves in doubt."""
        return np.asarray(self.rows["shipped"].fill_null(0).to_numpy() >= self.jobs.seen)

    @property
    def horizon(self) -> Floats:
        """The end of the last workday that the reports of each job's shop cover."""
        return self._workday(self.night + self._unheard)

    @cached_property
    def outcomes(self) -> Outcomes:
        shipped = self.rows["shipped"].fill_null(1).to_numpy()
        has_shipped = shipped < self.night + (self._unheard if self.night else 1)
        # Days are whole. Spreading a day's jobs evenly over it keeps the residuals from bunching.
        within_day = scattered(self.rows["job"].to_numpy(), 3)
        left = np.where(has_shipped, self._workday(shipped) + within_day, self.horizon)
        entered = self._workday(self.jobs.seen + self._unheard)
        weight = 0.5 ** ((self.night - self.jobs.seen) / HALF_LIFE_DAYS)
        return Outcomes(entered, left, has_shipped, weight)

    @property
    def _unheard(self) -> Ints:
        """The first day, counted from any night, of which its reports do not tell."""
        unheard = self.shops.known_through[self.jobs.shop] + 1
        return np.where(unheard == 0, self.soonest_day, unheard)

    def _workday(self, day: Ints) -> Floats:
        """The start of each job's day, on its shop's clock."""
        return self.shops.workdays.dawn(self.jobs.shop, day)


def scattered(numbers: Ints, prime: int) -> Floats:
    """Evenly over 0 to 1, as if at random, but the same on every run."""
    return np.asarray(numbers * np.sqrt(prime) % 1)
