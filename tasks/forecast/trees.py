"""Boosted trees (LightGBM) for the days that the queue does not explain.

The loss is the likelihood of a logistic error, which like the absolute error is not swayed by a
few wild days. Unlike it, it can use a job of which we only know that it took longer than so far.
"""

import logging
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from yardload.tasks.outlook.queues import Bools, Floats

if TYPE_CHECKING:
    from lightgbm import Booster, Dataset

SCALE_DAYS = (0.2, 3.0)  # the least and the greatest scale of the logistic error, in workdays
# A job is watched only from the night on which it was seen open. To allow for that in full would
# leave the loss flat wherever the day foreseen is long past, and such a mistake would stay.
LATE_ENTRY = 0.9
# The trees' size was chosen on real hull blocks and spools. Larger ones learn a few weeks' luck.
MOST_TREES = 40
LEAST_GAIN = 0.01  # in the loss on held-out jobs, which is about 1% of the error
PARAMETERS = {
    "learning_rate": 0.2,
    "num_leaves": 20,
    "min_data_in_leaf": 20,
    "min_data_per_group": 20,
    "cat_smooth": 10,
    "cat_l2": 1,
    "max_bin": 63,
    "feature_pre_filter": False,
    "metric": "none",
    "verbosity": -1,
    # One thread and one way of building a tree, for the same trees on a rerun.
    "num_threads": 1,
    "force_col_wise": True,
    "deterministic": True,
}


@dataclass(frozen=True)
class Outcomes:
    """Each job was watched from one day to another, on which it shipped or was last known open."""

    entered: Floats
    left: Floats
    has_shipped: Bools
    weight: Floats

    def __getitem__(self, chosen: Bools) -> "Outcomes":
        return Outcomes(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def __sub__(self, days: Floats | float) -> "Outcomes":
        return replace(self, entered=self.entered - days, left=self.left - days)

    @cached_property
    def scale(self) -> float:
        """That of a logistic error which is as far off as these days are, on average."""
        off = np.abs(self.left[self.has_shipped]).sum() / max(self.has_shipped.sum(), 1)
        return float(np.clip(off / np.log(4), *SCALE_DAYS))

    def loss(self) -> float:
        """The mean of -log likelihood, if day 0 was foreseen for all."""
        left, entered = self.left / self.scale, self.entered / self.scale
        unshipped = np.logaddexp(0, left) - LATE_ENTRY * np.logaddexp(0, entered)
        each = unshipped + self.has_shipped * (np.logaddexp(0, -left) + np.log(self.scale))
        return float(np.average(each, weights=self.weight))

    def slopes(self) -> tuple[Floats, Floats]:
        """The loss's slope in the day foreseen, and a curvature that is safe to step by."""
        left, entered = self.left / self.scale, self.entered / self.scale
        tanh, excused = np.tanh(left / 2), LATE_ENTRY * (1 + np.tanh(entered / 2)) / 2
        slope = excused - np.where(self.has_shipped, tanh, (1 + tanh) / 2)
        curvature = np.where(self.has_shipped, 1, (1.1 + tanh) / 2) / np.sqrt(4 + left**2)
        return self.weight * slope, self.weight * curvature * (1 - excused) / self.scale


@cache
def can_grow() -> bool:
    """LightGBM needs the system's OpenMP library. A night goes on without trees if that is gone."""
    try:
        import lightgbm  # noqa: F401
    except (ImportError, OSError) as error:
        logging.getLogger(__name__).warning("LightGBM cannot be loaded: %s", error)
        return False
    return True


def grow(features: Floats, categories: int, outcomes: Outcomes, is_held_out: Bools) -> str | None:
    """Trees as text.

    There are as many as help on the held-out jobs, so perhaps none. The first features are
    `categories`.
    """
    import lightgbm

    def rows(chosen: Bools) -> "Dataset":
        first = list(range(categories))
        return lightgbm.Dataset(features[chosen], categorical_feature=first, params=PARAMETERS)

    def parameters(known: Outcomes) -> dict[str, object]:
        return PARAMETERS | {"objective": lambda days, _: (known - days).slopes()}

    trial, taught = outcomes[is_held_out], rows(~is_held_out).construct()
    if not any(taught.feature_num_bin(feature) > 1 for feature in range(features.shape[1])):
        return None  # the jobs are all alike, which LightGBM takes for an error
    tried = lightgbm.train(
        parameters(outcomes[~is_held_out]),
        taught,
        MOST_TREES,
        valid_sets=[taught.create_valid(features[is_held_out])],
        feval=lambda days, _: ("loss", (trial - days).loss(), False),
        callbacks=[lightgbm.early_stopping(5, verbose=False, min_delta=1e-3)],
    )
    foreseen = _days(tried, features[is_held_out])
    if (trial - foreseen).loss() > trial.loss() - LEAST_GAIN:
        return None
    every_job = rows(np.ones_like(is_held_out))
    grown = lightgbm.train(parameters(outcomes), every_job, tried.best_iteration)
    return grown.model_to_string()


def foresee(trees: str, features: Floats) -> Floats:
    return _days(_parsed(trees), features)


def _days(trees: "Booster", features: Floats) -> Floats:
    return np.asarray(trees.predict(features, num_threads=1))


@lru_cache(maxsize=4)
def _parsed(trees: str) -> "Booster":
    import lightgbm

    return lightgbm.Booster(model_str=trees)
