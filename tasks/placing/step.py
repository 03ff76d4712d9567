"""Handing each family's items to the engine, and storing its answer."""

from dataclasses import replace

import numpy as np
import polars as pl

from yardload.tasks.allocation.engine import solve
from yardload.tasks.allocation.problem import NONE, Problem, Solution
from yardload.tasks.allocation.scoring import score
from yardload.tasks.allocation.slot_filling import fill_slots
from yardload.tasks.placing.load import PLAN_TABLES, NightPlan, families, load_plan
from yardload.tasks.placing.store import store_rounds, store_scorecards, store_shops, store_solve
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.steps import uses
from yardload.tasks.warehouse.tables import append

# What `store_solution` writes.
PLACING_TABLES = ("allocations", "solves", "scorecards", "warnings")


def store_solution(night: Night, plan: NightPlan, solution: Solution) -> str:
    """Give the plan's items their shops, and say how that went."""
    problem = with_earlier_choices_pinned(plan)
    store_solve(night.db, plan, solution)
    store_shops(night.db, plan, solution.shop)
    engine, slot_filling = (score(problem, shop) for shop in (solution.shop, fill_slots(problem)))
    store_scorecards(night.db, plan, engine=engine, slot_filling=slot_filling)
    if solution.status == "time_limit":
        message = (
            f"The time limit of {night.settings.allocation.time_limit_seconds:g} s cut the search "
            f"for {plan.family} short. The plan is valid, but a rerun may give another."
        )
        warning = pl.DataFrame({"kind": "time_limit", "message": message})
        append(night.db, "warnings", warning, run_date=night.date, family=plan.family)
    gap = "" if solution.gap is None else f", gap {solution.gap:.1%}"
    return f"{plan.items.height:,} {plan.family} items placed{gap}"


def solved(night: Night, problem: Problem) -> Solution:
    settings = night.settings.allocation
    return solve(problem, effort=settings.effort, time_limit=settings.time_limit_seconds)


@uses("placing/spread", reads=PLAN_TABLES, writes=["scorecards", "warnings"])
def score_plan(night: Night) -> None:
    """All that follows from the plan as it stands: rounds, loads, warnings and its scorecard."""
    night.db.execute("delete from scorecards where run_date = ? and plan = 'final'", [night.date])
    for family in families(night.db, night.date):
        plan = load_plan(night, family)
        store_rounds(night, family, plan)
        if plan and not night.replay:  # nobody amends a backfill, so its plan is the engine's
            store_scorecards(night.db, plan, final=score(plan.problem, plan.shop))
    night.run("placing/spread")


def with_earlier_choices_pinned(plan: NightPlan) -> Problem:
    """On a rerun, the items that survived it keep their shop, pinned or not."""
    items = plan.problem.items
    is_kept = (plan.shop != NONE) & plan.items["engine_partner_id"].is_not_null().to_numpy()
    if not is_kept.any():
        return plan.problem
    eligible = items.eligible.copy()
    eligible[is_kept, plan.shop[is_kept]] = True
    pin = np.where(is_kept, plan.shop, items.pin)
    return replace(plan.problem, items=replace(items, eligible=eligible, pin=pin))
