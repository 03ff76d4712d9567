"""Learning how far a family's queues come true, from the jobs that were open on past nights."""

from dataclasses import replace

import numpy as np
import polars as pl

from yardload.tasks.forecast import trees
from yardload.tasks.forecast.model import CATEGORIES, ForecastModel
from yardload.tasks.forecast.trees import Outcomes
from yardload.tasks.outlook.jobs import OpenJobs
from yardload.tasks.outlook.learnt import Learnt, spread
from yardload.tasks.outlook.projection import Projection, Queueing
from yardload.tasks.outlook.queues import Bools, Floats, Ints
from yardload.tasks.outlook.residuals import ResidualDistribution
from yardload.tasks.outlook.shops import ShopHabits

SHIPMENTS_TO_LEARN = 20
SHIPMENTS_FOR_TREES = 300  # with fewer, the library is not even imported
MOST_TRAINING_ROWS = 12_000
HELD_OUT = 0.25
QUEUE_WEIGHTS = (1.0, 0.5, 0.0)


def learn(snapshots: pl.DataFrame, jobs: OpenJobs, shops: ShopHabits) -> ForecastModel:
    """`snapshots` are the rows of sql/forecast/history.sql, and `jobs` the same as arrays."""
    is_trained_on = _training_rows(snapshots)
    rows = snapshots.filter(is_trained_on)
    shipments = rows.drop_nulls("shipped")["job"].n_unique()
    if shipments < SHIPMENTS_TO_LEARN:
        return ForecastModel()
    projection = Queueing(jobs, shops).played()[is_trained_on]
    outcomes = _outcomes(rows["shipped"], jobs[is_trained_on], shops)

    model, extra_days, is_trial = ForecastModel(), np.zeros(len(rows)), np.ones(len(rows), bool)
    if shipments >= SHIPMENTS_FOR_TREES and trees.can_grow():
        seen = rows.select(**CATEGORIES)
        names = {each.name: each.drop_nulls().unique().sort().to_list() for each in seen}
        model = ForecastModel(
            _weigh_queue(jobs.shop[is_trained_on], projection, outcomes), None, names
        )
        is_trial = _scattered(rows["job"].to_numpy(), 5) < HELD_OUT
        unexplained = outcomes - model.learnt.foreseen(projection)
        grown, extra_days[is_trial] = trees.grow(
            model.features(rows), len(CATEGORIES), unexplained, is_trial
        )
        model = replace(model, trees=grown)
        is_trial |= grown is None

    foreseen = model.learnt.foreseen(projection, extra_days)
    off, days = (outcomes - foreseen)[is_trial], spread(projection, foreseen)[is_trial]
    residuals = ResidualDistribution.seen(off.entered / days, off.left / days, off.has_shipped)
    return replace(model, learnt=replace(model.learnt, is_learnt=True, residuals=residuals))


def _training_rows(snapshots: pl.DataFrame) -> Bools:
    """The first snapshot of each job in each stage, so that a slow job counts like any other."""
    is_first = snapshots.select(pl.struct("job", "done_share").is_first_distinct()).to_series()
    is_drawn = _scattered(snapshots["job"].to_numpy(), 2) * int(is_first.sum()) < MOST_TRAINING_ROWS
    return np.asarray(is_first.to_numpy() & is_drawn)


def _scattered(numbers: Ints, prime: int) -> Floats:
    """Evenly over 0 to 1, as if at random, but the same on every run."""
    return np.asarray(numbers * np.sqrt(prime) % 1)


def _outcomes(shipped: pl.Series, jobs: OpenJobs, shops: ShopHabits) -> Outcomes:
    has_shipped, unheard = shipped.is_not_null().to_numpy(), shops.known_through[jobs.shop] + 1
    left = shops.workdays.of(jobs.shop, np.where(has_shipped, shipped.fill_null(0), unheard))
    entered = shops.workdays.of(jobs.shop, jobs.seen + unheard)
    # Days are whole. Spreading each day's jobs evenly over it keeps the residuals from bunching.
    within_day = _scattered(np.arange(1, len(jobs) + 1), 3)
    left_at = left - 0.5 + has_shipped * within_day
    return Outcomes(np.asarray(entered - 0.5), np.asarray(left_at), has_shipped)


def _weigh_queue(shop: Ints, projection: Projection, outcomes: Outcomes) -> Learnt:
    """The weight on the queue that fits best, each shop being free to differ by a fixed time."""

    def fit(weight: float) -> tuple[float, Learnt]:
        learnt = Learnt(queue_weight=weight, longest_wait=float(np.quantile(projection.wait, 0.99)))
        unexplained = outcomes - learnt.foreseen(projection)
        offsets = np.full(len(shop), np.median(unexplained.left[unexplained.has_shipped]))
        for _ in range(8):
            slope, curvature = (unexplained - offsets).slopes()
            offsets -= np.bincount(shop, slope)[shop] / (np.bincount(shop, curvature)[shop] + 1)
        return (unexplained - offsets).loss(), replace(learnt, offset=float(np.median(offsets)))

    return min(map(fit, QUEUE_WEIGHTS), key=lambda fitted: fitted[0])[1]
