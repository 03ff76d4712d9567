"""Choosing each item's maker and painter in one model, a family of makers at a time."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.allocation.lateness import jobs_of
from yardload.tasks.allocation.problem import NONE, Bools, Ints, Items, Painting, Problem, Solution
from yardload.tasks.placing.columns import ints
from yardload.tasks.placing.load import KEY, NightPlan
from yardload.tasks.placing.timing import transit_from

SPARE_DAYS = 42  # beyond the planned ones, for painting that its maker's queue delays


class Pairing:
    """All families share the painters, so each finds them booked by those before it."""

    def __init__(
        self, db: DuckDBPyConnection, painters: NightPlan, solve: Callable[[Problem], Solution]
    ) -> None:
        self._db, self._plan, self._solve = db, painters, solve
        self._problem = _with_spare_days(painters.problem)
        self._painter = painters.shop.copy()
        self.found_by = ""

    def solve(self, makers: NightPlan, problem: Problem) -> Solution:
        places = makers.items.select(KEY).with_row_index("place")
        place = self._plan.items.select(KEY).join(places, on=KEY, how="left", maintain_order="left")
        is_own = place["place"].is_not_null().to_numpy()
        if not is_own.any():
            return self._solve(problem)
        painting = Painting(
            _only(self._problem, is_own, self._painter),
            ints(place["place"].drop_nulls()),
            transit_from(self._db, pl.Series(makers.partner_ids), self._plan.partner_ids),
            self._plan.shop_indexes(pl.Series(makers.partner_ids)),
        )
        solution = self._solve(replace(problem, painting=painting))
        if solution.painter is not None:
            self._painter[is_own], self.found_by = solution.painter, solution.found_by
        return solution

    @property
    def pairs(self) -> pl.DataFrame:
        """The items that have been given a painter, each with that partner_id."""
        return self._plan.placed(self._painter.clip(0)).filter(self._painter != NONE)


def _only(problem: Problem, chosen: Bools, shop: Ints) -> Problem:
    """The problem of the chosen items. Those of the others that have a shop are booked there."""
    items, shops, times = problem.items, problem.shops, problem.times
    placed = np.flatnonzero(~chosen & (shop != NONE))
    at, day = shop[placed], np.arange(problem.horizon)
    is_booked = (items.start[placed, None] <= day) & (day < items.end[placed, None])
    booked, mix = shops.booked.copy(), shops.booked_mix.copy()
    np.add.at(booked, at, problem.rate(placed, at)[:, None] * is_booked * (problem.slots[at] > 0))
    np.add.at(mix, (at, items.urgency[placed]), items.work[placed])
    held = times.held + jobs_of(problem, placed, at)
    times = replace(times, transit=None, own_painter=None)  # these go with the route that is chosen
    return replace(
        problem,
        items=Items(*(column[chosen] for column in vars(items).values())),
        shops=replace(shops, booked=booked, booked_mix=mix),
        timing=replace(times, start=times.start[chosen], due=times.due[chosen], held=held),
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
