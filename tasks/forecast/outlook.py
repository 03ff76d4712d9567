"""From tonight's open jobs to their forecasts. Days count from tonight."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from yardload.tasks.allocation.queues import Bools, Floats, Ints
from yardload.tasks.forecast.causes import cause_codes
from yardload.tasks.forecast.model import Model, spread
from yardload.tasks.forecast.projection import Projection, project
from yardload.tasks.forecast.shops import Shops

JOB = ("family", "project_id", "item_id")
SAFE_SHARE = 0.9


@dataclass(frozen=True)
class Outlook:
    """When jobs will ship, given that they have not by tonight."""

    jobs: pl.DataFrame  # with their shops' columns
    shops: Shops
    model: Model
    projection: Projection
    by_trees: Floats

    @classmethod
    def of(cls, jobs: pl.DataFrame, shops: Shops, model: Model) -> "Outlook":
        jobs = shops.beside(jobs)
        return cls(jobs, shops, model, project(jobs, shops), model.by_trees(jobs))

    @property
    def follows_plan(self) -> Bools:
        """Nothing says that its shop ships early, so the job is not expected before it is due."""
        return ~(self.jobs["reports"] & self.model.is_learnt).to_numpy()

    def day(self, share: float) -> Ints:
        """The day by which each job ships with this chance."""
        foreseen, days, tonight = self._distribution
        workday = foreseen + days * self.model.misses.quantile(share, tonight)
        day = self.shops.workdays.day(self._shop, np.floor(workday + 0.5 + 1e-6).astype(np.int64))
        return np.where(self.follows_plan, np.maximum(day, self._due), day)

    @cached_property
    def days_late(self) -> Floats:
        """The mean of each job's days late, over five equally likely outcomes."""
        days = [self.day(share) for share in (0.1, 0.3, 0.5, 0.7, 0.9)]
        return np.asarray(np.maximum(days - self._due, 0).mean(axis=0))

    def late_chance(self) -> Floats:
        foreseen, days, tonight = self._distribution
        too_late = self._workday(self._due + 1) - 0.5
        return self.model.misses.chance((too_late - foreseen) / days, tonight)

    def forecasts(self) -> pl.DataFrame:
        expected, safe = self.day(0.5), self.day(SAFE_SHARE)
        learnt = "learnt" if self.model.trees else "queue"
        return self.jobs.with_columns(
            expected=expected,
            safe=safe,
            late_chance=self.late_chance().round(3),
            cause_code=self._causes(expected, safe),
            basis=np.where(self.follows_plan, "plan", learnt),
        )

    def _causes(self, expected: Ints, safe: Ints) -> pl.Series:
        jobs, projection, due = self.jobs, self.projection, self._due
        is_stalled = jobs["stall_factor"].to_numpy() < 1
        clock, yard = self.shops.workdays, np.full(len(jobs), -1)
        since = np.maximum(jobs["start"].to_numpy(), 0)
        closed = (clock.of(yard, expected) - clock.of(yard, since)) - (
            self._workday(expected) - self._workday(since)
        )
        wait = self.model.wait(projection)
        own_share = projection.own_wait / np.maximum(projection.wait, 1)
        allowed = (
            self._workday(jobs["start"].to_numpy())
            + clock.of(yard, due)
            - clock.of(yard, jobs["start"].to_numpy())
        )
        is_unstarted = jobs["done_share"].fill_null(0).to_numpy() == 0
        short = np.where(is_unstarted, projection.unhindered - allowed, 0)
        plain = {
            "unallocated": jobs["shop"].to_numpy() == len(clock.factor) - 1,
            "on_hold": jobs["is_held"].to_numpy(),
            "on_time": safe <= due,
            "tight": expected <= due,
        }
        days_lost = {
            "slow": np.maximum(self.by_trees + self.model.offset, 0.5),
            "closed": closed + projection.setback * ~is_stalled,
            "stalled": projection.setback * is_stalled,
            "overdue": -due,
            "short_lead": short,
            "queue": (wait * (1 - own_share) + projection.idle * self.model.queue_weight)
            * (due >= 0),
            "large": wait * own_share,
        }
        return pl.Series(cause_codes(plain, days_lost))

    @cached_property
    def _distribution(self) -> tuple[Floats, Floats, Floats]:
        """The workday foreseen, the days in a miss of 1, and the miss of shipping tonight."""
        foreseen = self.model.foreseen(self.projection, self.by_trees)
        days = spread(self.projection, foreseen)
        earliest = self._workday(self.jobs["delayed_until"].fill_null(0).clip(0).to_numpy()) - 0.5
        return foreseen, days, (earliest - foreseen) / days

    def _workday(self, day: Ints) -> Ints:
        return self.shops.workdays.of(self._shop, day)

    @property
    def _shop(self) -> Ints:
        return self.jobs["shop"].to_numpy()

    @property
    def _due(self) -> Ints:
        return self.jobs["due"].to_numpy()
