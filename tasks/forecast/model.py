"""What a night has learnt of a family, as it is stored in forecast_models."""

import json
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from yardload.tasks.forecast import trees
from yardload.tasks.forecast.features import Features
from yardload.tasks.outlook.learnt import Learnt
from yardload.tasks.outlook.residuals import ResidualDistribution

ALL_SHOPS = ""
_OWN_FIELDS = ("trees", "names", "slips", "lacks_library")  # stored beside the fields of Learnt


@dataclass(frozen=True)
class ForecastModel:
    learnt: Learnt = field(default_factory=Learnt)  # but for its trees and slips
    trees: str | None = None  # as LightGBM writes them
    names: dict[str, list[str]] = field(default_factory=dict)  # the values of each category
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
        features = Features.of(table, partner_ids, self.names)
        return replace(learnt, trees=lambda jobs: trees.foresee(grown, features.of_jobs(jobs)))
