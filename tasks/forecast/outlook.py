"""From tonight's open jobs to their forecasts. Days count from tonight."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from yardload.tasks.forecast.causes import cause_codes
from yardload.tasks.forecast.model import Model, spread
from yardload.tasks.forecast.projection import Projection, project
from yardload.tasks.forecast.shops import Shops
from yardload.tasks.outlook.queues import Bools, Floats, Ints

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

    def at(self, partner_ids: pl.Series) -> "Outlook":
        """That of these shops alone."""
        held = self.jobs["partner_id"].is_in(partner_ids.to_list()).fill_null(False).to_numpy()
        jobs, by_trees = self.jobs.filter(held), self.by_trees[held]
        return replace(self, jobs=jobs, projection=self.projection[held], by_trees=by_trees)

    @property
    def follows_plan(self) -> Bools:
        """Nothing says that its shop ships early, so the job is not expected before it is due."""
        return ~(self.jobs["reports"] & self.model.is_learnt).to_numpy()

    def day(self, share: float) -> Ints:
        """The day by which each job ships with this chance."""
        foreseen, days, tonight = self._distribution
        workday = foreseen + days * self.model.misses.quantile(share, tonight)
        day = self.shops.workdays.day(self._shop, np.floor(workday + 0.5 + 1e-6).astype(np.int64))
        return np.where(self.follows_plan, np.maximum(day, self.jobs["planned"].to_numpy()), day)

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
        plain = {
            "unallocated": self._shop == self.shops.nowhere,
            "on_hold": self.jobs["is_held"].to_numpy(),
            "on_time": safe <= self._due,
            "tight": expected <= self._due,
        }
        return pl.Series(cause_codes(plain, self._days_lost(expected)))

    def _days_lost(self, expected: Ints) -> dict[str, NDArray[Any]]:
        """What each cause costs each job. Where none costs a day, the job is just slow."""
        projection, model, due = self.projection, self.model, self._due
        start = self.jobs["start"].to_numpy()
        is_stalled = self.jobs["stall_factor"].to_numpy() < 1
        is_unstarted = self.jobs["done_share"].fill_null(0).to_numpy() == 0

        def worked(shop: Ints, first: Ints, end: Ints) -> Ints:
            return self.shops.workdays.of(shop, end) - self.shops.workdays.of(shop, first)

        yard, ahead = np.full_like(due, self.shops.nowhere), np.maximum(start, 0)
        closed = worked(yard, ahead, expected) - worked(self._shop, ahead, expected)
        short = projection.unhindered - projection.began - worked(yard, start, due)
        own = model.wait(projection) * projection.own_wait / np.maximum(projection.wait, 1)
        queue = model.wait(projection) - own + model.queue_weight * projection.idle
        upstream = self.jobs["planned"].to_numpy() - due
        return {
            "slow": np.maximum(self.by_trees + model.offset, 0.5),
            "closed": closed + projection.setback * ~is_stalled,
            "stalled": projection.setback * is_stalled,
            "overdue": -due - upstream,
            "short_lead": (short - upstream) * is_unstarted,
            "queue": queue * (due >= 0),
            "large": own,
            "upstream": upstream,
        }

    @cached_property
    def _distribution(self) -> tuple[Floats, Floats, Floats]:
        """The workday foreseen, the days in a miss of 1, and the miss of shipping tonight."""
        foreseen = self.model.foreseen(self.projection, self.by_trees)
        # The doubt about the day on which it leaves its maker adds to the painting's own.
        upstream = self.jobs["start_doubt"].to_numpy() / self.model.misses.safety(SAFE_SHARE)
        days = np.hypot(spread(self.projection, foreseen), upstream)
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
