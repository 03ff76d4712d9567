"""What the trees are told of a job.

Not its project: that stands for a few weeks, whose luck the trees would learn.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from yardload.tasks.outlook.jobs import OpenJobs
from yardload.tasks.outlook.queues import Floats
from yardload.tasks.outlook.yard import places_among

# Jobs that go to one shop with the same days allowed were mostly ordered as one `kind` of work.
CATEGORIES = ("partner_id", "material", "schedule", "kind")
SIZES = ("work", "size", "wall_mm", "shop_welds", "weight_kg", "length_mm")


def category_names(table: pl.DataFrame) -> dict[str, list[str]]:
    """The values of each category among these jobs. A feature holds its value's place in them."""
    kind = pl.format("{} {}", "partner_id", pl.col("due") - pl.col("start"))
    seen = table.with_columns(kind=kind).select(CATEGORIES)
    return {each.name: each.drop_nulls().unique().sort().to_list() for each in seen}


@dataclass(frozen=True)
class Features:
    """For jobs whose `row` is one of a table, at whichever shop and start they are tried."""

    described: Floats  # by row: the material, the schedule and the sizes
    shops: Floats  # by shop: the place of its name
    kinds: dict[tuple[int, int], int]  # by shop and days allowed: the place of the kind's name

    @classmethod
    def of(
        cls, table: pl.DataFrame, partner_ids: tuple[str, ...], names: dict[str, list[str]]
    ) -> "Features":
        def coded(values: pl.Series) -> Floats:
            places = places_among(values, tuple(names[values.name]))
            return np.where(places < 0, np.nan, places)

        sizes = table.select(SIZES).cast(pl.Float64).to_numpy()
        described = np.column_stack([coded(table["material"]), coded(table["schedule"]), sizes])
        kinds = {}
        for place, kind in enumerate(names["kind"]):
            shop, _, days = kind.rpartition(" ")
            if shop in partner_ids:
                kinds[partner_ids.index(shop), int(days)] = place
        return cls(described, coded(pl.Series("partner_id", [*partner_ids, None])), kinds)

    def of_jobs(self, jobs: OpenJobs) -> Floats:
        """Job x feature, the CATEGORIES first."""
        described, cycle = self.described[jobs.row], jobs.due - jobs.start
        pairs = zip(jobs.shop.tolist(), cycle.tolist(), strict=True)
        kind = np.array([self.kinds.get(pair, np.nan) for pair in pairs])
        categories = self.shops[jobs.shop], described[:, :2], kind
        itself = described[:, 2:], cycle, jobs.urgency
        done_share = np.where(jobs.is_reported, jobs.done_share, np.nan)
        stage_day = np.where(jobs.is_reported, jobs.stage_day, np.nan)
        from_tonight = jobs.due - jobs.seen, jobs.start - jobs.seen
        from_stage = stage_day - jobs.start, jobs.seen - stage_day, jobs.due - stage_day
        return np.column_stack([*categories, *itself, done_share, *from_tonight, *from_stage])
