"""From jobs' projections, and what was learnt, to the calendar days on which they will ship."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from yardload.tasks.outlook.jobs import OpenJobs
from yardload.tasks.outlook.learnt import Learnt, spread
from yardload.tasks.outlook.projection import Projection
from yardload.tasks.outlook.queues import Bools, Floats, Ints
from yardload.tasks.outlook.shops import ShopHabits

SAFE_SHARE = 0.9


@dataclass(frozen=True)
class Dates:
    """When jobs will ship, given that they have not by tonight."""

    jobs: OpenJobs
    shops: ShopHabits
    learnt: Learnt
    projection: Projection
    extra_days: Floats  # by what was learnt

    @cached_property
    def expected(self) -> Ints:
        return self.day(0.5)

    @cached_property
    def safe(self) -> Ints:
        return self.day(SAFE_SHARE)

    @property
    def days_late(self) -> Ints:
        return np.asarray(np.maximum(self.expected - self.jobs.due, 0))

    @property
    def follows_plan(self) -> Bools:
        """Nothing says that its shop ships early, so the job is not expected before it is due."""
        return ~(self.shops.reports[self.jobs.shop] & self.learnt.is_learnt)

    def day(self, share: float) -> Ints:
        """The day by which each job ships with this chance."""
        day = np.floor(self.time(share) + 0.5).astype(np.int64)
        return np.where(self.follows_plan, np.maximum(day, self.jobs.planned), day)

    def time(self, share: float) -> Floats:
        """The same with its fraction of a day, and without regard to the plan."""
        residual = self.learnt.residuals.quantile(share, self._least_residual)
        workday = self._foreseen + self._spread * residual + 1e-6
        whole = np.floor(workday + 0.5).astype(np.int64)
        return np.asarray(self.shops.workdays.day(self.jobs.shop, whole) + (workday - whole))

    @cached_property
    def late_chance(self) -> Floats:
        too_late = self._residual_of(self.jobs.due + 1)
        return self.learnt.residuals.chance(too_late, self._least_residual)

    def chance_by(self, day: Ints) -> Floats:
        """The chance that each job has shipped by its day."""
        later = self.learnt.residuals.chance(self._residual_of(day + 1), self._least_residual)
        return np.where(self.follows_plan & (day < self.jobs.planned), 0, 1 - later)

    @cached_property
    def _foreseen(self) -> Floats:
        return self.learnt.foreseen(self.projection, self.extra_days)

    @cached_property
    def _spread(self) -> Floats:
        """The doubt about the day on which an item leaves its maker adds to its painting's own."""
        upstream = self.jobs.start_doubt / self.learnt.residuals.safety(SAFE_SHARE)
        return np.asarray(np.hypot(spread(self.projection, self._foreseen), upstream))

    @cached_property
    def _least_residual(self) -> Floats:
        return self._residual_of(self.shops.first_day(self.jobs).clip(0))

    def _residual_of(self, day: Ints) -> Floats:
        """The residual of a job that ships first thing on this day."""
        workday = self.shops.workdays.of(self.jobs.shop, day) - 0.5
        return np.asarray((workday - self._foreseen) / self._spread)
