"""The picture of a family's shops, from their history. Arrays in, arrays out."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from yardload.tasks.allocation.problem import URGENCIES
from yardload.tasks.outlook.queues import Bools, Floats
from yardload.tasks.settings.capacity import Capacity
from yardload.tasks.shops.backlog import remaining
from yardload.tasks.shops.history import History, Reports
from yardload.tasks.shops.leads import Leads, leads
from yardload.tasks.shops.pace import NO_DAYS, Days, Pace, Prior, pace, shop_days
from yardload.tasks.shops.reporting import Reporting, reporting, unlumped
from yardload.tasks.shops.stalls import stalls
from yardload.tasks.shops.week import WEEK, on_days, working_week

SHIPMENTS_CAUTION = 2  # shipments scatter more than the work behind them does


@dataclass(frozen=True)
class Shop:
    reporting: Reporting
    pace: Pace
    is_learnt: bool = False
    days_before: Floats = field(default_factory=lambda: np.zeros(len(URGENCIES)))
    days_after: Floats = field(default_factory=lambda: np.zeros(len(URGENCIES)))
    stall_factor: float = 1.0
    stalled_since: int | None = None
    week: Bools | None = None  # the weekdays that it works, from tonight's on, if its reports show


def picture(
    jobs: History, reports: Reports, declared: Floats, day_factor: Floats, settings: Capacity
) -> tuple[list[Shop], Floats]:
    """Each shop, and the work left on each job.

    `day_factor` (shop x day) is the calendar of the last `settings.pace_days`, up to yesterday.
    """
    places = [np.flatnonzero(jobs.shop == shop) for shop in range(len(declared))]
    habits = [reporting(jobs[own], reports[reports.shop == n]) for n, own in enumerate(places)]
    held = [unlumped(jobs[own], habit) for own, habit in zip(places, habits, strict=True)]
    learnt = _leads(held, habits, settings)
    # A shop of which too little is known is taken to keep the week of the others.
    dated = [own for own, habit in zip(held, habits, strict=True) if not habit.is_lumped]
    is_open = day_factor > 0
    is_any_open = np.asarray(is_open.any(axis=0))
    usual_week = working_week(History.joined(dated), is_any_open) if dated else None

    shops, left = [], jobs.work * (1 - jobs.done_share)
    for n, (own, habit) in enumerate(zip(held, habits, strict=True)):
        prior = Prior(declared[n], settings.declared_days)
        if n not in learnt:
            shops.append(Shop(habit, pace(NO_DAYS, prior)))
            continue
        days = shop_days(own, habit, learnt[n], prior, day_factor[n])
        own_week = None if habit.is_lumped else working_week(own, is_open[n])
        week = usual_week if own_week is None and not habit.is_lumped else own_week
        shop = replace(_measured(days, habit, learnt[n], prior, week, settings), week=own_week)
        capacity = shop.pace.measured * shop.stall_factor * day_factor[n]
        left[places[n]] = remaining(own, habit, learnt[n], capacity)
        shops.append(shop)
    return _with_borrowed_days(shops), left


def _leads(held: list[History], habits: list[Reporting], settings: Capacity) -> dict[int, Leads]:
    """The leads of each shop that has reported on enough jobs."""
    signs = [int((own.first_sign < np.inf).sum()) for own in held]
    kinds = defaultdict(list)
    for n in np.flatnonzero(signs).tolist():
        kinds[habits[n].tells_starts, habits[n].tells_ends].append(n)
    found: dict[int, Leads] = {}
    for alike in kinds.values():
        group = [held[n] for n in alike], [habits[n] for n in alike]
        found |= zip(alike, leads(*group, settings.pace_days, settings.minimum_items), strict=True)
    return {n: own for n, own in found.items() if signs[n] >= settings.minimum_items}


def _measured(
    days: Days, habits: Reporting, own: Leads, prior: Prior, week: Bools | None, settings: Capacity
) -> Shop:
    """A stall is no part of a shop's pace, unless it outlasts the window: then it is the pace."""
    caution = 1 if habits.what == "stages" else SHIPMENTS_CAUTION
    is_worked = on_days(np.ones(WEEK, bool) if week is None else week, settings.pace_days)
    found = stalls(days, pace(days, prior).measured, is_worked[: len(days.output)], caution)
    is_sound = np.ones(len(days.output), bool)
    for stall in found:
        is_sound[stall.begin : stall.end] = False
    is_stalled = bool(found) and found[-1].goes_on
    if is_stalled and found[-1].end - found[-1].begin > settings.window_days:
        is_stalled, is_sound = False, np.arange(len(days.output)) >= found[-1].begin
    shop = Shop(habits, pace(days[is_sound], prior), True, own.days_before, own.days_after)
    if not is_stalled:
        return shop
    return replace(
        shop,
        stall_factor=min(found[-1].output / shop.pace.measured, 1),
        stalled_since=found[-1].begin - settings.pace_days,
    )


def _with_borrowed_days(shops: list[Shop]) -> list[Shop]:
    """A shop of which little is known gets the median days of the others, lest it look fastest."""
    known = [(shop.days_before, shop.days_after) for shop in shops if shop.is_learnt]
    if not known:
        return shops
    before, after = np.median(known, axis=0)
    return [
        shop if shop.is_learnt else replace(shop, days_before=before, days_after=after)
        for shop in shops
    ]
