"""The latest night again under other assumptions, beside the live plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.allocation.problem import NONE
from yardload.tasks.allocation.scoring import score
from yardload.tasks.common.announcing import announce
from yardload.tasks.decisions.items import find_shop
from yardload.tasks.decisions.setbacks import checked_closure
from yardload.tasks.errors import NoPlanError, UsageError
from yardload.tasks.night.steps import DECIDING, begin
from yardload.tasks.placing.load import JOB, KEY, families, load_plan, settings_of
from yardload.tasks.placing.store import store_scorecards
from yardload.tasks.publish.results import commit_and_publish
from yardload.tasks.study.store import (
    Study,
    clear_studies,
    close_study,
    open_study,
    rows_of,
    save_nights,
)
from yardload.tasks.warehouse.database import open_warehouse, sandbox
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.runs import finish_run, latest_night, start_run
from yardload.tasks.warehouse.tables import append, select
from yardload.tasks.yard import Yard


@dataclass(frozen=True)
class Closure:
    partner_id: str
    from_day: date
    to_day: date  # closed on this day too


@dataclass(frozen=True)
class Scenario:
    closures: Sequence[Closure] = ()
    capacities: Mapping[str, float] = field(default_factory=dict)  # declared, by shop
    allocation: Mapping[str, Any] = field(default_factory=dict)  # settings, such as urgent_weight
    family: str | None = None  # says which capacity is meant, for a shop that serves several

    def __str__(self) -> str:
        parts = [f"{c.partner_id} closed from {c.from_day} to {c.to_day}" for c in self.closures]
        parts += [f"{shop} at {capacity:g} a day" for shop, capacity in self.capacities.items()]
        parts += [f"{name} {value}" for name, value in self.allocation.items()]
        return "; ".join(parts) or "nothing changed"


@dataclass(frozen=True)
class WhatIf:
    study_id: str
    night: date
    description: str
    # plan is `live_now` (as published), `live` (that plan, were the scenario true) or `what_if`.
    scorecards: pl.DataFrame
    shops: pl.DataFrame  # each shop's summary under the scenario, and as `<column>_live`
    moves: pl.DataFrame  # family, project_id, item_id, from, to (null: no shop)


def what_if(yard: Yard, scenario: Scenario, name: str = "what-if") -> WhatIf:
    """Play the scenario and keep it as a study, replacing an earlier what-if of that name."""
    with sandbox(yard, "a what-if") as db:
        day = latest_night(db)
        if day is None:
            raise NoPlanError(yard.root)
        allocation = settings_of(db, day).model_dump() | dict(scenario.allocation)
        night = Night(db, day, yard.settings.changed("The what-if", allocation=allocation))
        live_plan, live_shops, live_cards = _outcome(db, day)
        clear_studies(db)
        run_id = start_run(db, day, night.settings)
        _assume(night, scenario)
        announce("Solving the night under the scenario")
        for step in DECIDING:
            step(night)
        _score_live_plan(night, live_plan)
        finish_run(db, run_id, None, {})
        plan, shops, cards = _outcome(db, day)
        rows = rows_of(db, day)

    study = Study(name, "what_if", day, day, None, str(scenario), run_id)
    with open_warehouse(yard, "saving a what-if") as warehouse:
        warehouse.begin()
        open_study(warehouse, study)
        save_nights(warehouse, study, {day: rows})
        close_study(warehouse, study)
        commit_and_publish(warehouse, yard)

    both = live_plan.join(plan, on=("family", *KEY), how="full", coalesce=True).rename(
        {"partner_id": "from", "partner_id_right": "to"}
    )
    return WhatIf(
        name,
        day,
        str(scenario),
        pl.concat(
            [
                live_cards.with_columns(plan=pl.lit("live_now")),
                cards.with_columns(pl.col("plan").replace("final", "what_if")),
            ]
        ).sort("family", maintain_order=True),
        shops.join(live_shops, on=("family", "partner_id"), suffix="_live", maintain_order="left"),
        both.filter(pl.col("from").ne_missing(pl.col("to"))).sort("family", *KEY),
    )


def _outcome(db: DuckDBPyConnection, day: date) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    plan = "select family, project_id, item_id, partner_id from allocations where run_date = ?"
    cards = "from scorecards where run_date = ? and plan in ('final', 'live') order by plan desc"
    shops = sql.query(db, "publish/shop_summary", night=day).pl()
    return select(db, plan, day), shops, select(db, cards, day)


def _assume(night: Night, scenario: Scenario) -> None:
    db = night.db
    capacities = {
        find_shop(db, shop, scenario.family): capacity
        for shop, capacity in scenario.capacities.items()
    }
    for closure in scenario.closures:
        row = checked_closure(night, closure.partner_id, closure.from_day, closure.to_day)
        append(db, "planner_closures", row, change_id=0, run_date=night.date, reason="what if")
    # Unlike a rerun, a what-if may also move what a person has touched but not pinned.
    db.execute("update allocations set change_id = null where not is_pinned")
    begin(night)
    for (family, shop), capacity in capacities.items():
        if not 0 < capacity < np.inf:
            raise UsageError(f"The capacity of {shop} must be above zero; to stop it, close it.")
        db.execute(
            "update known_partners set capacity_per_day = ? where family = ? and partner_id = ?",
            [capacity, family, shop],
        )


def _score_live_plan(night: Night, live: pl.DataFrame) -> None:
    """Score the live plan under the scenario, where it would still be a valid plan."""
    for family in families(night.db, night.date):
        if plan := load_plan(night.db, night.date, family, night.settings.allocation):
            kept = plan.items.select(JOB).join(live, on=JOB, how="left", maintain_order="left")
            shop = plan.shop_indexes(kept["partner_id"])
            if ((shop != NONE) & plan.problem.items.eligible[np.arange(len(shop)), shop]).all():
                store_scorecards(night.db, plan, live=score(plan.problem, shop))
