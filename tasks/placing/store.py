"""From the engine's arrays back to a night's tables."""

from dataclasses import asdict

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.allocation.problem import Ints, Solution
from yardload.tasks.allocation.scoring import Scorecard
from yardload.tasks.placing.load import NightPlan
from yardload.tasks.placing.rounds import ROUNDS, slot_rounds
from yardload.tasks.placing.warnings import PLAN_WARNINGS, plan_warnings
from yardload.tasks.warehouse.tables import append, as_table


def store_plan(db: DuckDBPyConnection, plan: NightPlan, shop: Ints) -> None:
    """Make `shop` the night's plan, with all that follows: rounds, loads and warnings."""
    rounds = slot_rounds(plan.problem, shop)
    placed = plan.placed(shop).with_columns(
        pl.Series("slot_round", ROUNDS).gather(rounds), family=pl.lit(plan.family)
    )
    is_new = plan.items["engine_partner_id"].is_null()
    for name in ("partner_id", "slot_round"):
        is_new |= plan.items[name].ne_missing(placed[name])
    with as_table(db, "placed", placed.filter(is_new)):
        db.execute("""
            update allocations set
                partner_id = placed.partner_id,
                slot_round = placed.slot_round,
                engine_partner_id = coalesce(allocations.engine_partner_id, placed.partner_id)
            from placed
            where
                allocations.family = placed.family
                and allocations.project_id = placed.project_id
                and allocations.item_id = placed.item_id
        """)
    sql.run(db, "placing/spread", night=plan.night, family=plan.family)
    db.execute(
        "delete from warnings where run_date = ? and family = ? and list_contains(?, kind)",
        [plan.night, plan.family, PLAN_WARNINGS],
    )
    append(
        db, "warnings", plan_warnings(plan, shop, rounds), run_date=plan.night, family=plan.family
    )


def store_scorecards(db: DuckDBPyConnection, plan: NightPlan, **cards: Scorecard) -> None:
    """Each card is named for the plan that it judges."""
    db.execute(
        "delete from scorecards where run_date = ? and family = ? and list_contains(?, plan)",
        [plan.night, plan.family, list(cards)],
    )
    figures = pl.DataFrame(asdict(card) | {"plan": name} for name, card in cards.items())
    append(db, "scorecards", figures, run_date=plan.night, family=plan.family)


def store_solve(db: DuckDBPyConnection, plan: NightPlan, solution: Solution) -> None:
    row = {
        "objective": plan.problem.objective,
        "status": solution.status,
        "found_by": solution.found_by,
        "objective_value": solution.objective_value,
        "lower_bound": solution.lower_bound,
        "gap": solution.gap,
        "solve_seconds": solution.seconds,
        "items": plan.items.height,
        "first_day": plan.days[0],
        "last_day": plan.days[plan.problem.horizon - 1],
    }
    append(db, "solves", pl.DataFrame([row]), run_date=plan.night, family=plan.family)
