"""What a night has learnt of a family, as it is stored in forecast_models."""

import json
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from yardload.tasks.forecast import trees
from yardload.tasks.outlook.jobs import OpenJobs
from yardload.tasks.outlook.learnt import Learnt
from yardload.tasks.outlook.queues import Floats
from yardload.tasks.outlook.residuals import ResidualDistribution

ALL_SHOPS = ""
_CYCLE = (pl.col("due") - pl.col("start")).alias("cycle")
CATEGORIES = {name: pl.col(name) for name in ("partner_id", "material", "schedule")}
# Jobs that go to one shop with the same days allowed were mostly ordered as one kind of work.
CATEGORIES["kind"] = pl.format("{} {}", "partner_id", _CYCLE)
SIZES = ("work", "size", "wall_mm", "shop_welds", "weight_kg", "length_mm")
_DESCRIBED_BY = ("material", "schedule", *SIZES, "due", "urgency", "done_share")
_OWN_FIELDS = ("trees", "names", "slips", "lacks_library")  # stored beside the fields of Learnt


@dataclass(frozen=True)
class ForecastModel:
    learnt: Learnt = field(default_factory=Learnt)  # but for its trees and slips
    trees: str | None = None  # as LightGBM writes them
    names: dict[str, list[str]] = field(default_factory=dict)  # those of each of CATEGORIES
    slips: dict[str, list[float]] = field(default_factory=dict)  # by shop, and for ALL_SHOPS
    lacks_library: bool = False  # there was enough history for trees, but none could be grown

    @classmethod
    def from_json(cls, text: str) -> "ForecastModel":
        values = json.loads(text)
        if "slips" not in values:  # an earlier version's trees were grown on other features
            values["trees"] = None
        own = {name: values.pop(name) for name in _OWN_FIELDS if name in values}
        residuals = ResidualDistribution(np.array(values.pop("misses")))
        return cls(Learnt(**values, residuals=residuals), **own)

    def to_json(self) -> str:
        values = vars(self.learnt) | {name: getattr(self, name) for name in _OWN_FIELDS}
        del values["residuals"]
        return json.dumps({"misses": self.learnt.residuals.hazard.tolist(), **values})

    def of(self, table: pl.DataFrame, partner_ids: tuple[str, ...]) -> Learnt:
        """What was learnt, for jobs whose `row` is one of this table."""
        learnt = self.learnt
        if usual := self.slips.get(ALL_SHOPS):
            by_shop = [self.slips.get(name, usual) for name in partner_ids]
            learnt = replace(learnt, slips=ResidualDistribution(np.array([*by_shop, usual])))
        if (grown := self.trees) is None or not trees.can_grow():
            return learnt
        described, shops = table.select(_DESCRIBED_BY), pl.Series([*partner_ids, None])

        def extra_days(jobs: OpenJobs) -> Floats:
            rows = described[jobs.row].with_columns(
                partner_id=shops.gather(jobs.shop), start=jobs.start
            )
            return trees.foresee(grown, self.features(rows, jobs))

        return replace(learnt, trees=extra_days)

    def features(self, rows: pl.DataFrame, jobs: OpenJobs) -> Floats:
        """Not the project: it stands for a few weeks, whose luck the trees would learn."""
        codes = (
            value.cast(pl.Enum(self.names[name]), strict=False).to_physical().alias(name)
            for name, value in CATEGORIES.items()
        )
        columns = rows.select(*codes, *SIZES, _CYCLE, "urgency", "done_share")
        stage_day = np.where(jobs.is_reported, jobs.stage_day, np.nan)
        from_tonight = jobs.due - jobs.seen, jobs.start - jobs.seen
        from_stage = stage_day - jobs.start, jobs.seen - stage_day, jobs.due - stage_day
        return np.column_stack([columns.cast(pl.Float64).to_numpy(), *from_tonight, *from_stage])
