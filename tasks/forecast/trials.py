"""The forecast's check on itself.

Jobs of the same weeks slip together, so a model looks better on them than it is. How sure it may
be, and how far it should lean on slip, are therefore taken from nights later than any it has seen.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from yardload.tasks.forecast.past import Past
from yardload.tasks.outlook.dates import SAFE_SHARE, Dates
from yardload.tasks.outlook.jobs import LONG_AGO
from yardload.tasks.outlook.learnt import Learnt
from yardload.tasks.outlook.queues import Bools, Floats
from yardload.tasks.outlook.residuals import ResidualDistribution
from yardload.tasks.outlook.together import USUAL_TOGETHERNESS, chance_of_all

# Errors that differ by less than this share may do so by chance. An opinion that is a tenth further
# off keeps two fifths of the say, one that is a quarter further off 8%, and then next to none.
CHANCE_DIFFERENCE = 0.14
CAUTIONS = np.linspace(0.6, 1.4, 17)
PRIOR_JOBS = 100  # a caution of 1 counts like this many safe dates that have fallen due
PRIOR_PACKAGES = 40  # and the usual togetherness like this many chances of packages
TOGETHERNESS = np.linspace(0, 0.9, 19)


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
    checks: dict[str, Any] = {
        "residuals": residuals,
        "slip_weight": weight,
        "caution": _caution(said, median, safe),
    }
    return replace(learnt, **checks, togetherness=_togetherness(trials, checks))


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
    return pl.select(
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


def _togetherness(trials: list[Trial], checks: dict[str, Any]) -> float:
    """That with which whole packages would have been ready as often as their chances said."""
    asked = [each for trial in trials for each in _packages(trial, checks)]
    if not asked:
        return USUAL_TOGETHERNESS
    said = sum(chances.sum(axis=1) for chances, _ in asked)
    were_ready = np.concatenate([was_ready for _, was_ready in asked])
    best = TOGETHERNESS[np.argmin(np.abs(said - were_ready.sum()))]
    weights = len(were_ready), PRIOR_PACKAGES
    return round(float(np.average([best, USUAL_TOGETHERNESS], weights=weights)), 2)


def _packages(trial: Trial, checks: dict[str, Any]) -> Iterator[tuple[Floats, Bools]]:
    """Each package's chance by each togetherness, and whether it was ready.

    That is asked for the latest of its items' expected days and of their safe days, once past.
    """
    past, package = trial.past, pl.struct("seen", "project_id", "package_id")
    has_others = pl.col("package_id").is_not_null() & (pl.len().over(package) > 1)
    counts = past.rows.select(has_others).to_series().to_numpy() & past.is_open
    if not counts.any():
        return
    past, dates = past[counts], trial.dates
    learnt = replace(dates.learnt, **checks)
    dates = Dates(past.jobs, past.shops, learnt, past.projection, dates.extra_days[counts])
    group = past.rows.select(package.rank("dense") - 1).to_series().to_numpy().astype(np.int64)
    for own_day in (dates.expected, dates.safe):
        day = np.full(group.max() + 1, LONG_AGO)
        np.maximum.at(day, group, own_day)
        end, chance = (
            past.shops.workdays.dawn(past.jobs.shop, day[group] + 1),
            dates.chance_by(day[group]),
        )
        is_known = np.bincount(group, end > past.horizon) == 0
        is_missing = ~past.outcomes.has_shipped | (past.outcomes.left > end)
        chances = np.array([chance_of_all(group, chance, each) for each in TOGETHERNESS])
        yield chances[:, is_known], np.bincount(group, is_missing)[is_known] == 0
