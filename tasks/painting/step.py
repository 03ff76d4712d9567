"""Allocating where items are painted: makers first, each with a painter in view, then painters."""

from dataclasses import replace
from functools import partial

import numpy as np

from yardload.tasks.allocation.problem import NONE, Problem, Solution
from yardload.tasks.eligibility.step import eligibility
from yardload.tasks.forecast.step import departures, learn_models
from yardload.tasks.painting.pairing import Pairing
from yardload.tasks.placing.load import KEY, NightPlan, families, load_plan
from yardload.tasks.placing.step import allocate_family, solver
from yardload.tasks.vocabulary.kinds import PAINT
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import as_table, select
from yardload.tasks.work_rates.step import FARTHEST_SLIP_DAYS


def allocate_routes(night: Night) -> None:
    if not night.as_recorded:
        learn_models(night)
    pairing = _pairing(night)
    for family in families(night.db, night.date):
        if family != PAINT:
            allocate_family(night, family, pairing.solve if pairing else None)
    night.run("orders/standing")
    follow_makers(night)
    eligibility(night)
    night.run("painting/draft")
    _book_painters(night)
    if PAINT in families(night.db, night.date):
        allocate_family(night, PAINT, partial(_as_paired, night, pairing) if pairing else None)


def follow_makers(night: Night) -> None:
    """Book each item's painting from the day on which it is now expected to leave its maker."""
    night.run("painting/links")
    with as_table(night.db, "departures", departures(night)):
        night.run("painting/windows", farthest_slip=FARTHEST_SLIP_DAYS)


def _pairing(night: Night) -> Pairing | None:
    """Only `due` chooses the two together."""
    settings = night.settings.allocation
    waiting = select(night.db, "from jobs where is_painting and state = 'unallocated'")
    if settings.objective != "due" or waiting.is_empty():
        return None
    follow_makers(night)
    _book_painters(night)
    if PAINT not in families(night.db, night.date):
        return None
    painters = load_plan(night.db, night.date, PAINT, settings, waiting)
    return Pairing(night.db, painters, solver(night)) if painters else None


def _book_painters(night: Night) -> None:
    night.run("shops/open_work", "shops/booked_days", "placing/empty_loads", only_family=PAINT)
    night.run("placing/book")


def _as_paired(night: Night, pairing: Pairing, plan: NightPlan, problem: Problem) -> Solution:
    """A painter who was chosen with the maker stays, if the item's real days allow it."""
    paired = plan.items.select(KEY).join(pairing.pairs, on=KEY, how="left", maintain_order="left")
    painter, items = plan.shop_indexes(paired["partner_id"]), problem.items
    stays = (items.pin == NONE) & (painter != NONE)
    stays &= items.eligible[np.arange(len(painter)), painter]
    items = replace(items, pin=np.where(stays, painter, items.pin))
    solution = solver(night)(replace(problem, items=items))
    if stays.any() and (items.pin != NONE).all():
        return replace(solution, found_by=pairing.found_by)
    return solution
