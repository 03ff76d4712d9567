"""What a forecast needs to know of one family's shops."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from yardload.tasks.forecast.workdays import Workdays
from yardload.tasks.outlook.queues import Bools, Floats, Ints

DAYS_PLAYED = 90  # a queue is played day by day for this long, and then in one step
NO_LIMIT = 1e12  # the pace of no shop: a job without one meets no queue


@dataclass(frozen=True)
class Shops:
    # One row a shop and urgency, as in sql/forecast/shops.sql. `shop` is its row in `workdays`,
    # whose last row is the yard's own calendar.
    habits: pl.DataFrame
    workdays: Workdays
    worked_share: float  # the done_share from which a job only waits to be shipped
    setback_days: int  # for which a stall is taken to go on
    routes: pl.DataFrame | None = None  # of painters: maker_id, partner_id, transit_days

    @property
    def nowhere(self) -> int:
        """The row of `workdays` for jobs that have no shop."""
        return len(self.workdays.factor) - 1

    def beside(self, jobs: pl.DataFrame) -> pl.DataFrame:
        """Each job with its shop's columns. One that has no shop gets the usual habits."""
        usual = {name: self.habits[name].median() or 0 for name in ("days_before", "days_after")}
        nowhere = usual | {
            "shop": self.nowhere,
            "pace": NO_LIMIT,
            "stall_factor": 1,
            "known_through": -1,
            "blind_days": 0,
            "reports": False,
        }
        jobs = jobs.join(
            self.habits, on=("partner_id", "urgency"), how="left", maintain_order="left"
        ).with_columns(pl.col(name).fill_null(value) for name, value in nowhere.items())
        return jobs if self.routes is None else _after_the_road(jobs, self.routes)

    def day_factor(self, shop: Ints, origin: Ints, is_tonight: Bools) -> Floats:
        """Queue x workday from its origin: the part of its pace that the shop keeps up.

        Only tonight's stalls are known.
        """
        stall_factor = np.ones(len(self.workdays.factor))
        stall_factor[self.habits["shop"]] = self.habits["stall_factor"]
        shop, workday = shop[:, None], origin[:, None] + np.arange(DAYS_PLAYED)
        is_stalled = is_tonight[:, None] & (self.workdays.day(shop, workday) < self.setback_days)
        factor = self.workdays.factor_on(shop, workday)
        return factor * np.where(is_stalled, stall_factor[shop], 1)


def _after_the_road(jobs: pl.DataFrame, routes: pl.DataFrame) -> pl.DataFrame:
    """Painting starts as the item leaves its maker, but nothing is done before it has arrived."""
    ways = jobs.join(routes, on=("maker_id", "partner_id"), how="left", maintain_order="left")
    transit = ways["transit_days"].fill_null(0)
    arrives = pl.when(pl.col("done_share").is_null()).then(pl.col("start") + transit)
    return jobs.with_columns(
        days_before=pl.col("days_before") + transit,
        delayed_until=pl.max_horizontal("delayed_until", arrives),
    )
