"""The night's problem, with some jobs that have a shop free to go to another."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from yardload.tasks.allocation.engine import solve
from yardload.tasks.allocation.problem import NONE, Bools, Floats, Ints, Problem
from yardload.tasks.outlook.yard import Moves
from yardload.tasks.placing.load import load_plan
from yardload.tasks.warehouse.night import Night

# The yard is locked meanwhile, so this stays below the time that a night waits by default.
WAITING_SECONDS = 30.0


@dataclass(frozen=True)
class Reopened:
    problem: Problem
    shop: Ints  # by item: where it is now
    job: Ints  # by item: its row in the outlook
    shops: Ints  # the problem's shops among the yard's

    @classmethod
    def load(
        cls, night: Night, family: str, job: Ints, allowed: Bools, onward: Floats
    ) -> "Reopened | None":
        """The night's plan stays as it is, and these jobs join it within the planner's rules.

        `job` is sorted. By job and shop, `onward` is the days late that painting would add.
        """
        outlook = night.outlook
        if not (plan := load_plan(night, family, outlook.table[job])):
            return None
        problem, shops = plan.problem, outlook.shops_of(pl.Series(plan.partner_ids))
        is_free, rows = plan.items["is_reopened"].to_numpy(), outlook.rows_of(plan.items)
        own = np.searchsorted(job, rows[is_free])[:, None], shops
        eligible = plan.shop[:, None] == np.arange(len(shops))
        onward_days = np.zeros(eligible.shape)
        eligible[is_free], onward_days[is_free] = allowed[own], onward[own]
        problem = replace(
            problem,
            items=replace(problem.items, eligible=eligible, pin=np.where(is_free, NONE, plan.shop)),
            timing=replace(problem.times, onward_days=onward_days),
        )
        return cls(problem, plan.shop, rows, shops)

    def with_price_on_moves(self, days: float) -> Problem:
        """Under `due`, whatever the yard's objective, and against the queues as they stand."""
        problem, times = self.problem, self.problem.times
        times = replace(times, outlook=times.outlook and replace(times.outlook, are_left_in=True))
        weights = replace(problem.weights, late=1.0, move=days)
        return replace(problem, objective="due", weights=weights, timing=times)

    def solved(self, night: Night) -> Moves:
        """The engine's shop for each job that is free to move."""
        settings = night.settings.allocation
        seconds = min(settings.time_limit_seconds, WAITING_SECONDS)
        shop = solve(self.problem, effort=settings.effort, time_limit=seconds).shop
        is_free = self.problem.items.pin == NONE
        return Moves(self.job[is_free], self.shops[shop[is_free]])
