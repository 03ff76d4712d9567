"""The forecast's check on itself.

Jobs of the same weeks slip together, so a model looks better on them than it is. How sure it may
be, and how far it should lean on slip, are therefore taken from nights later than any it has seen.
"""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from yardload.tasks.forecast.past import Past
from yardload.tasks.outlook.dates import SAFE_SHARE, Dates
from yardload.tasks.outlook.learnt import Learnt
from yardload.tasks.outlook.queues import Floats
from yardload.tasks.outlook.residuals import ResidualDistribution
from yardload.tasks.outlook.together import USUAL_TOGETHERNESS

# Errors that differ by less than this share may do so by chance. An opinion that is a tenth further
# off keeps two fifths of the say, one that is a quarter further off 8%, and then next to none.
CHANCE_DIFFERENCE = 0.14
CAUTIONS = np.linspace(0.6, 1.4, 17)
PRIOR_JOBS = 100  # a caution of 1 counts like this many safe dates that have fallen due
PRIOR_PACKAGES = 20  # and the usual togetherness like this many packages
MOST_TOGETHERNESS = 0.9


@dataclass(frozen=True)
class Trial:
    past: Past
    dates: Dates  # what a model said of those snapshots


def checked(learnt: Learnt, on_its_own_jobs: Trial, trials: list[Trial]) -> Learnt:
    """With the residuals, the weight on slip, the caution and the togetherness that are due."""
    # The trials say how widely forecasts miss. Their bias is that of older models, and is left out.
    residuals = _residuals(trials).with_median(_residuals([on_its_own_jobs]).median)
    learnt = replace(learnt, residuals=residuals)
    said = pl.concat(_said(trial, residuals) for trial in trials).filter("is_open")
    if said.is_empty():
        return learnt
    weight = _slip_weight(said)
    median, safe = (
        ((1 - weight) * said[f"queue_{name}"] + weight * said[f"slip_{name}"]).to_numpy()
        for name in ("median", "safe")
    )
    return replace(
        learnt,
        slip_weight=weight,
        caution=_caution(said, median, safe),
        togetherness=_togetherness(said, median),
    )


def _residuals(trials: list[Trial]) -> ResidualDistribution:
    off = [(each.past.outcomes - each.dates.foreseen, each.dates.spread) for each in trials]
    return ResidualDistribution.seen(
        np.concatenate([days.entered / spread for days, spread in off]),
        np.concatenate([days.left / spread for days, spread in off]),
        np.concatenate([days.has_shipped for days, _ in off]),
    )


def _said(trial: Trial, residuals: ResidualDistribution) -> pl.DataFrame:
    """Each opinion's median and safe workday, beside what came of the job."""
    past, shares = trial.past, np.array([0.5, SAFE_SHARE])
    dates = replace(trial.dates, learnt=replace(trial.dates.learnt, residuals=residuals))
    by_queue, by_slip = dates.by_queue(shares), dates.by_slip(shares)
    return past.rows.select(
        *("seen", "job", "project_id", "package_id"),
        queue_median=by_queue[0],
        queue_safe=by_queue[1],
        slip_median=by_slip[0],
        slip_safe=by_slip[1],
        left=past.outcomes.left,
        has_shipped=past.outcomes.has_shipped,
        horizon=past.horizon,
        is_open=past.is_open,
    )


def _slip_weight(said: pl.DataFrame) -> float:
    """Errors are taken as far as can be told: both days are cut off at the last that is known."""
    left = pl.min_horizontal("left", "horizon")
    by_queue, by_slip = said.select(
        (pl.min_horizontal(name, "horizon") - left).abs().mean()
        for name in ("queue_median", "slip_median")
    ).row(0)
    behind = np.log((by_slip + 1e-9) / (by_queue + 1e-9)) / CHANCE_DIFFERENCE
    return round(float(1 - np.tanh(behind * abs(behind) / 2)) / 2, 2)


def _caution(said: pl.DataFrame, median: Floats, safe: Floats) -> float:
    """That with which the safe dates that have fallen due would have held nine times in ten."""
    left, has_shipped, horizon = (said[it].to_numpy() for it in ("left", "has_shipped", "horizon"))
    end = np.floor(median + CAUTIONS[:, None] * (safe - median) + 0.5) + 0.5
    is_due = end <= horizon
    judged = is_due.sum(axis=1)
    held = (is_due & has_shipped & (left < end)).sum(axis=1) / np.maximum(judged, 1)
    best = np.lexsort((np.abs(CAUTIONS - 1), np.abs(held - SAFE_SHARE)))[0]
    return round(float(1 + (CAUTIONS[best] - 1) * judged[best] / (judged[best] + PRIOR_JOBS)), 2)


def _togetherness(said: pl.DataFrame, median: Floats) -> float:
    """Kendall's tau between the misses of two jobs of one package, as it follows from how often
    both overran their medians: under Gumbel's copula, P(neither) = P(not one) ^ (2 ^ (1 - tau))."""
    held = pl.col("has_shipped") & (pl.col("left") <= median)
    jobs, kept = pl.len(), pl.col("held").sum()
    packages = (
        said.with_columns(held=held)
        .filter(pl.col("package_id").is_not_null(), pl.col("horizon") >= median)
        .group_by("seen", "project_id", "package_id")
        .agg(jobs=jobs, one=kept / jobs, both=kept / jobs * (kept.cast(float) - 1) / (jobs - 1))
        .filter(pl.col("jobs") > 1)
        .sort("seen", "project_id", "package_id")
    )
    one, both = (
        packages[name].to_numpy().sum() / max(len(packages), 1) for name in ("one", "both")
    )
    if not 0 < both <= one < 1:
        return USUAL_TOGETHERNESS
    seen = np.clip(1 - np.log2(np.log(both) / np.log(one)), 0, MOST_TOGETHERNESS)
    count = packages.n_unique(["project_id", "package_id"])
    return round(float(np.average([seen, USUAL_TOGETHERNESS], weights=[count, PRIOR_PACKAGES])), 2)
