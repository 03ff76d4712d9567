"""From jobs' projections, and what was learnt, to the calendar days on which they will ship."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from yardload.tasks.outlook.jobs import OpenJobs
from yardload.tasks.outlook.learnt import SLIP_SPREAD, Learnt, spread
from yardload.tasks.outlook.projection import Projection
from yardload.tasks.outlook.queues import Bools, Floats, Ints
from yardload.tasks.outlook.shops import ShopHabits

SAFE_SHARE = 0.9
# Chances are read off these quantiles. The median and the safe share are among them.
_TAIL = np.array([0.0002, 0.002, 0.01, 0.025, 0.05, 0.075])
SHARES = np.concatenate([_TAIL, np.arange(2, 19) / 20, 1 - _TAIL[::-1]])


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

    @property
    def slip_day(self) -> Ints:
        """The due date plus the shop's usual slip: what a forecast has to beat."""
        clock, shop = self.shops.workdays, self.jobs.shop
        tonight = clock.dawn(shop, self.jobs.seen + self.learnt.soonest_day)
        [workday] = self._slipped(np.array([0.5]), clock.dawn(shop, self.jobs.due) + 0.5, tonight)
        return clock.day(shop, np.floor(workday + 0.5 + 1e-6).astype(np.int64))

    @property
    def usual_delay(self) -> Floats:
        """The workdays that history adds to such a job at its shop, whatever the queue."""
        learnt, unknown = self.learnt, np.full(len(self.jobs), -np.inf)
        slip = SLIP_SPREAD * learnt.slips.quantile(0.5, unknown, self.jobs.shop)
        own = self.extra_days + learnt.offset
        return np.asarray(own + learnt.slip_weight * (slip - own))

    @cached_property
    def late_chance(self) -> Floats:
        return 1 - self.chance_by(self.jobs.due)

    def day(self, share: float) -> Ints:
        """The day by which each job ships with this chance."""
        day = np.floor(self.time(share) + 0.5).astype(np.int64)
        return np.where(self.follows_plan, np.maximum(day, self.jobs.planned), day)

    def time(self, share: float) -> Floats:
        """The same with its fraction of a day, and without regard to the plan."""
        [workday] = self.workdays(np.array([share]))
        whole = np.floor(workday + 0.5).astype(np.int64)
        return np.asarray(self.shops.workdays.day(self.jobs.shop, whole) + (workday - whole))

    def chance_by(self, day: Ints) -> Floats:
        """The chance that each job has shipped by its day."""
        return np.where(self.follows_plan & (day < self.jobs.planned), 0, self._share_by(day))

    def workdays(self, shares: Floats) -> Floats:
        """Share x job: the workday by which the job ships with that chance."""
        weight, shares = self.learnt.slip_weight, np.append(0.5, shares)
        blend = (1 - weight) * self.by_queue(shares)
        if weight:
            blend += weight * self.by_slip(shares)
        median, asked = blend[0], blend[1:]
        return np.asarray(asked + (self.learnt.caution - 1) * (asked - median).clip(0) + 1e-6)

    def by_queue(self, shares: Floats) -> Floats:
        least = (self._soonest - self.foreseen) / self.spread
        return self.foreseen + self.spread * self.learnt.residuals.quantiles(shares, least)

    def by_slip(self, shares: Floats) -> Floats:
        planned = self.planned + self.learnt.news(self.projection)
        workdays = self._slipped(shares, planned, self._soonest)
        if not self.jobs.start_doubt.any():
            return workdays
        median = self._slipped(np.array([0.5]), planned, self._soonest)
        own = SLIP_SPREAD * self.learnt.slips.safety(SAFE_SHARE)
        wider = np.hypot(1, self.jobs.start_doubt / max(own, 1))
        return np.asarray(workdays + (wider - 1) * (workdays - median).clip(0))

    @cached_property
    def planned(self) -> Floats:
        return self.shops.planned_workday(self.jobs)

    @cached_property
    def foreseen(self) -> Floats:
        return self.learnt.by_queue(self.projection, self.planned, self.extra_days)

    @cached_property
    def spread(self) -> Floats:
        """The doubt about the day on which an item leaves its maker adds to its painting's own."""
        upstream = self.jobs.start_doubt / self.learnt.residuals.safety(SAFE_SHARE)
        return np.asarray(np.hypot(spread(self.projection, self.foreseen), upstream))

    def _slipped(self, shares: Floats, planned: Floats, soonest: Floats) -> Floats:
        least = (soonest - planned) / SLIP_SPREAD
        return planned + SLIP_SPREAD * self.learnt.slips.quantiles(shares, least, self.jobs.shop)

    @cached_property
    def _soonest(self) -> Floats:
        """The start of the first workday on which each job could ship."""
        day = np.maximum(self.shops.first_day(self.jobs), self.jobs.seen + self.learnt.soonest_day)
        return self.shops.workdays.dawn(self.jobs.shop, day)

    @cached_property
    def _quantiles(self) -> Floats:
        return self.workdays(SHARES)

    def _share_by(self, day: Ints) -> Floats:
        """Between two quantiles the chance is taken to rise evenly."""
        end, quantiles = self.shops.workdays.dawn(self.jobs.shop, day + 1), self._quantiles
        passed, job = (quantiles < end).sum(axis=0), np.arange(len(end))
        step = passed.clip(1, len(SHARES) - 1)
        low, high = quantiles[step - 1, job], quantiles[step, job]
        part = ((end - low) / np.maximum(high - low, 1e-9)).clip(0, 1)
        share = SHARES[step - 1] + part * (SHARES[step] - SHARES[step - 1])
        return np.select([passed == 0, passed == len(SHARES)], [0.0, 1.0], share)
