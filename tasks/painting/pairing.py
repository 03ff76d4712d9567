"""Choosing each item's maker and painter in one model, a family of makers at a time."""

from dataclasses import replace

import numpy as np
import polars as pl

from yardload.tasks.allocation.problem import (
    NONE,
    Bools,
    InOutlook,
    Ints,
    Items,
    Painting,
    Problem,
    Solution,
)
from yardload.tasks.outlook.queues import Jobs
from yardload.tasks.outlook.yard import Outlook
from yardload.tasks.placing.columns import ints
from yardload.tasks.placing.load import KEY, NightPlan

SPARE_DAYS = 42  # beyond the planned ones, for painting that its maker's queue delays


class Pairing:
    """All families share the painters, so each finds them booked by those before it."""

    def __init__(self, outlook: Outlook, painters: NightPlan) -> None:
        self._outlook, self._plan = outlook, painters
        self._problem = _with_spare_days(painters.problem)
        self._painter = painters.shop.copy()
        self._found_by = ""

    def with_painting(self, makers: NightPlan, problem: Problem) -> Problem:
        """The makers' problem, with the painting of those of their items that need a painter."""
        place, outlook = self._places(makers), self._outlook
        if (place == NONE).all():
            return problem
        senders = pl.Series(makers.partner_ids)
        maker, painter = map(outlook.shops_of, (senders, pl.Series(self._plan.partner_ids)))
        painting = Painting(
            _only(self._problem, place != NONE, self._painter),
            place[place != NONE],
            outlook.transit[maker[:, None], painter],
            self._plan.shop_indexes(senders),
        )
        return replace(problem, painting=painting)

    def book(self, makers: NightPlan, solution: Solution) -> None:
        if solution.painter is not None:
            self._painter[self._places(makers) != NONE] = solution.painter
            self._found_by = solution.found_by

    def _places(self, makers: NightPlan) -> Ints:
        """Each painted item's place among the makers' items, or NONE."""
        places = makers.items.select(KEY).with_row_index("place")
        found = self._plan.items.select(KEY).join(places, on=KEY, how="left", maintain_order="left")
        return ints(found["place"].cast(pl.Int64).fill_null(NONE))

    @property
    def pairs(self) -> pl.DataFrame:
        """The items that have been given a painter, each with that partner_id."""
        pairs = self._plan.placed(self._painter.clip(0)).filter(self._painter != NONE)
        return pairs.with_columns(found_by=pl.lit(self._found_by))


def _only(problem: Problem, chosen: Bools, shop: Ints) -> Problem:
    """The problem of the chosen items. Those of the others that have a shop are booked there."""
    items, shops, times = problem.items, problem.shops, problem.times
    placed = np.flatnonzero(~chosen & (shop != NONE))
    at, day = shop[placed], np.arange(problem.horizon)
    is_booked = (items.start[placed, None] <= day) & (day < items.end[placed, None])
    booked, mix = shops.booked.copy(), shops.booked_mix.copy()
    np.add.at(booked, at, problem.rate(placed, at)[:, None] * is_booked * (problem.slots[at] > 0))
    np.add.at(mix, (at, items.urgency[placed]), items.work[placed])
    ready = (times.start[placed] + times.days_before[at, items.urgency[placed]]).clip(0)
    jobs = Jobs(at, items.work[placed], ready, times.due[placed], items.urgency[placed], at < 0)
    among = times.outlook
    assert among, "a night's plan has its outlook"
    family = among.family.changed(among.family.jobs.at(among.place[placed], among.shop[at]))
    among = InOutlook(family, among.place[chosen], among.shop)
    # The days on the road go with the route that is chosen.
    times = replace(times, transit=None, own_painter=None, outlook=among, held=times.held + jobs)
    return replace(
        problem,
        items=Items(*(column[chosen] for column in vars(items).values())),
        shops=replace(shops, booked=booked, booked_mix=mix),
        timing=replace(times, start=times.start[chosen], due=times.due[chosen], packages=None),
    )


def _with_spare_days(problem: Problem) -> Problem:
    shops, times, spare = problem.shops, problem.times, ((0, 0), (0, SPARE_DAYS))
    reaches_the_end = problem.horizon == len(times.days)
    return replace(
        problem,
        shops=replace(
            shops,
            day_factor=np.pad(shops.day_factor, spare, constant_values=1),
            booked=np.pad(shops.booked, spare) if reaches_the_end else shops.booked,
        ),
        timing=replace(
            times, days=np.append(times.days, times.days[-1] + 1 + np.arange(SPARE_DAYS))
        ),
    )
