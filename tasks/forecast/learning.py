"""Learning a family's dates from the jobs that were open on past nights."""

from dataclasses import replace
from itertools import product

import numpy as np

from yardload.tasks.forecast import trees
from yardload.tasks.forecast.features import CATEGORIES, Features, category_names
from yardload.tasks.forecast.model import ALL_SHOPS, ForecastModel
from yardload.tasks.forecast.past import Past, scattered
from yardload.tasks.forecast.trials import Trial, checked
from yardload.tasks.outlook.learnt import SLIP_SPREAD, Learnt
from yardload.tasks.outlook.residuals import ResidualDistribution

SHIPMENTS_TO_LEARN = 20
SHIPMENTS_FOR_TREES = 300  # with fewer, the library is not even imported
HELD_OUT = 0.25  # the share of the jobs that says how many trees help
TRIED_FROM = (0.25, 0.5)  # how far back each trial begins, as a part of the history
# The weights that are tried. Of those that fit alike, the first is taken.
QUEUE_WEIGHTS, PLAN_WEIGHTS = (1.0, 0.5, 0.0), (0.0, 0.5, 1.0)


def learn(past: Past) -> ForecastModel:
    if past.shipments < SHIPMENTS_TO_LEARN:
        return ForecastModel()
    wants_trees = past.shipments >= SHIPMENTS_FOR_TREES
    model = _fit(past, with_trees=wants_trees and trees.can_grow())
    on_its_own_jobs = Trial(past, past.dates(model))
    trials = _trials(past, with_trees=model.trees is not None) or [on_its_own_jobs]
    learnt = checked(model.learnt, on_its_own_jobs, trials)
    return replace(model, learnt=learnt, lacks_library=wants_trees and not trees.can_grow())


def _trials(past: Past, *, with_trees: bool) -> list[Trial]:
    """Models that were learnt as they could have been on earlier nights, and tried since."""
    seen, trials, until = past.jobs.seen, [], 0
    for part in TRIED_FROM:
        night = 7 * round(int(seen.min()) * part / 7)
        known, since = past.as_of(night), past[(night <= seen) & (seen < until)]
        if min(known.shipments, since.shipments) >= SHIPMENTS_TO_LEARN:
            trials.append(Trial(since, since.dates(_fit(known, with_trees=with_trees))))
            until = night
    return trials


def _fit(past: Past, *, with_trees: bool) -> ForecastModel:
    model = ForecastModel(_weigh(past), slips=_slips(past))
    if not with_trees:
        return model
    model = replace(model, names=category_names(past.rows))
    unexplained = past.outcomes - past.dates(model).foreseen
    is_held_out = scattered(past.rows["job"].to_numpy(), 5) < HELD_OUT
    features = Features.of(past.rows, past.partner_ids, model.names).of_jobs(past.jobs)
    return replace(model, trees=trees.grow(features, len(CATEGORIES), unexplained, is_held_out))


def _weigh(past: Past) -> Learnt:
    """The weights on the queue and on the plan that fit best.

    Each shop is free to differ by a fixed time, so that a slow shop is not taken for a long queue.
    """
    shop, planned = past.jobs.shop, past.shops.planned_workday(past.jobs)
    usual = Learnt(True, longest_wait=past.longest_wait, soonest_day=past.soonest_day)

    def fit(weights: tuple[float, float]) -> tuple[float, Learnt]:
        learnt = replace(usual, queue_weight=weights[0], plan_weight=weights[1])
        unexplained = past.outcomes - learnt.by_queue(past.projection, planned)
        offsets = np.full(len(shop), np.median(unexplained.left[unexplained.has_shipped]))
        for _ in range(6):
            slope, curvature = (unexplained - offsets).slopes()
            offsets -= np.bincount(shop, slope)[shop] / (np.bincount(shop, curvature)[shop] + 1)
        return (unexplained - offsets).loss(), replace(learnt, offset=float(np.median(offsets)))

    return min(map(fit, product(QUEUE_WEIGHTS, PLAN_WEIGHTS)), key=lambda fitted: fitted[0])[1]


def _slips(past: Past) -> dict[str, list[float]]:
    """How far each shop's jobs ran over the plan. A shop with few borrows from all."""
    past = past[past.rows["job"].is_first_distinct().to_numpy()]
    over = past.outcomes - past.shops.planned_workday(past.jobs)
    entered, left = over.entered / SLIP_SPREAD, over.left / SLIP_SPREAD
    slips = {ALL_SHOPS: ResidualDistribution.seen(entered, left, over.has_shipped)}
    for shop in np.unique(past.jobs.shop).tolist():
        own = past.jobs.shop == shop
        slips[past.partner_ids[shop]] = ResidualDistribution.seen(
            entered[own], left[own], over.has_shipped[own], prior=slips[ALL_SHOPS]
        )
    return {name: each.hazard.round(6).tolist() for name, each in slips.items()}
