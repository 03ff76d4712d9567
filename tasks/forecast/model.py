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

_CYCLE = (pl.col("due") - pl.col("start")).alias("cycle")
CATEGORIES = {name: pl.col(name) for name in ("partner_id", "project_id", "material", "schedule")}
# Jobs that go to one shop with the same days allowed were mostly ordered as one kind of work.
CATEGORIES["kind"] = pl.format("{} {}", "partner_id", _CYCLE)
SIZES = ("work", "size", "wall_mm", "shop_welds", "weight_kg", "length_mm")
_DESCRIBED_BY = ("project_id", "material", "schedule", *SIZES, "due", "urgency", "done_share")


@dataclass(frozen=True)
class ForecastModel:
    learnt: Learnt = field(default_factory=Learnt)  # but for its trees
    trees: str | None = None  # as LightGBM writes them
    names: dict[str, list[str]] = field(default_factory=dict)  # those of each of CATEGORIES

    @classmethod
    def from_json(cls, text: str) -> "ForecastModel":
        values = json.loads(text)
        grown, names = values.pop("trees"), values.pop("names")
        residuals = ResidualDistribution(np.array(values.pop("misses")))
        return cls(Learnt(**values, residuals=residuals), grown, names)

    def to_json(self) -> str:
        values = vars(self.learnt) | {"trees": self.trees, "names": self.names}
        del values["residuals"]
        return json.dumps({"misses": self.learnt.residuals.hazard.tolist(), **values})

    def of(self, table: pl.DataFrame, partner_ids: tuple[str, ...]) -> Learnt:
        """What was learnt, for jobs whose `row` is one of this table."""
        if (grown := self.trees) is None or not trees.can_grow():
            return self.learnt
        described, shops = table.select(_DESCRIBED_BY), pl.Series([*partner_ids, None])

        def extra_days(jobs: OpenJobs) -> Floats:
            rows = described[jobs.row].with_columns(
                partner_id=shops.gather(jobs.shop), start=jobs.start
            )
            return trees.foresee(grown, self.features(rows))

        return replace(self.learnt, trees=extra_days)

    def features(self, jobs: pl.DataFrame) -> Floats:
        codes = (
            value.cast(pl.Enum(self.names[name]), strict=False).to_physical().alias(name)
            for name, value in CATEGORIES.items()
        )
        columns = jobs.select(*codes, *SIZES, _CYCLE, "urgency", "done_share")
        return columns.cast(pl.Float64).to_numpy()
