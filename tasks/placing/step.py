"""Handing each family's items to the engine, and storing its answer."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from yardload.tasks.allocation.engine import solve
from yardload.tasks.allocation.problem import NONE, Problem, Solution
from yardload.tasks.allocation.scoring import score
from yardload.tasks.allocation.slot_filling import fill_slots
from yardload.tasks.placing.load import NightPlan, families, load_plan
from yardload.tasks.placing.store import store_plan, store_scorecards, store_solve
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import append

Decide = Callable[[NightPlan, Problem], Solution]


def draft(night: Night) -> None:
    """Drafting the plan"""
    night.run("placing/draft", "night/warnings", "placing/empty_loads", "placing/book")


def allocate_families(night: Night) -> None:
    for family in families(night.db, night.date):
        allocate_family(night, family)


def allocate_family(night: Night, family: str, decide: Decide | None = None) -> None:
    """`decide` takes the place of the plain engine."""
    if plan := load_plan(night.db, night.date, family, night.settings.allocation):
        problem = _with_earlier_choices_pinned(plan)
        _store(night, plan, problem, decide(plan, problem) if decide else solver(night)(problem))
    else:
        night.run("placing/spread", family=family)


def solver(night: Night) -> Callable[[Problem], Solution]:
    settings = night.settings.allocation
    return partial(solve, effort=settings.effort, time_limit=settings.time_limit_seconds)


def _store(night: Night, plan: NightPlan, problem: Problem, solution: Solution) -> None:
    settings = night.settings.allocation
    store_solve(night.db, plan, solution)
    store_plan(night.db, plan, solution.shop)
    final = score(plan.problem, solution.shop)
    engine = final if problem is plan.problem else score(problem, solution.shop)
    slot_filling = score(problem, fill_slots(problem))
    store_scorecards(night.db, plan, final=final, engine=engine, slot_filling=slot_filling)
    if solution.status == "time_limit":
        message = (
            f"The time limit of {settings.time_limit_seconds:g} s cut the search for "
            f"{plan.family} short. The plan is valid, but a rerun may give another."
        )
        warning = pl.DataFrame({"kind": "time_limit", "message": message})
        append(night.db, "warnings", warning, run_date=night.date, family=plan.family)


def _with_earlier_choices_pinned(plan: NightPlan) -> Problem:
    """On a rerun, the items that survived it keep their shop, pinned or not."""
    items = plan.problem.items
    is_kept = (plan.shop != NONE) & plan.items["engine_partner_id"].is_not_null().to_numpy()
    if not is_kept.any():
        return plan.problem
    eligible = items.eligible.copy()
    eligible[is_kept, plan.shop[is_kept]] = True
    pin = np.where(is_kept, plan.shop, items.pin)
    return replace(plan.problem, items=replace(items, eligible=eligible, pin=pin))
