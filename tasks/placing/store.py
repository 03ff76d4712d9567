"""From the engine's arrays back to a night's tables."""

from dataclasses import asdict

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.allocation.problem import Ints, Solution
from yardload.tasks.allocation.scoring import Scorecard
from yardload.tasks.placing.load import KEY, NightPlan
from yardload.tasks.placing.rounds import ROUNDS, slot_rounds
from yardload.tasks.placing.warnings import PLAN_WARNINGS, plan_warnings
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import append, as_table


def store_shops(db: DuckDBPyConnection, plan: NightPlan, shop: Ints) -> None:
    """Make the engine's `shop` the night's plan."""
    engine = "engine_partner_id = coalesce(allocations.engine_partner_id, placed.partner_id)"
    _update(db, plan.family, plan.placed(shop), f"partner_id = placed.partner_id, {engine}")


def store_rounds(night: Night, family: str, plan: NightPlan | None) -> None:
    """Each item's round of slots, and the warnings about the family's plan."""
    night.db.execute(
        "delete from warnings where run_date = ? and family = ? and list_contains(?, kind)",
        [night.date, family, PLAN_WARNINGS],
    )
    if plan:
        rounds = slot_rounds(plan.problem, plan.shop)
        placed = plan.items.select(*KEY, slot_round=pl.Series(ROUNDS).gather(rounds))
        changed = placed.filter(placed["slot_round"].ne_missing(plan.items["slot_round"]))
        _update(night.db, family, changed, "slot_round = placed.slot_round")
        warnings = plan_warnings(plan, plan.shop, rounds)
        append(night.db, "warnings", warnings, run_date=night.date, family=family)


def _update(db: DuckDBPyConnection, family: str, placed: pl.DataFrame, assignments: str) -> None:
    if placed.height:
        with as_table(db, "placed", placed):
            db.execute(
                f"update allocations set {assignments} from placed where allocations.family = ?"
                " and allocations.project_id = placed.project_id"
                " and allocations.item_id = placed.item_id",
                [family],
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
