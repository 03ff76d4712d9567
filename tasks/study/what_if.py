"""A what-if: a change that is made on a copy of the warehouse, and not kept."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from yardload import sql
from yardload.tasks.common.announcing import announce
from yardload.tasks.common.messages import Message
from yardload.tasks.decisions import actions, rescuing, setbacks
from yardload.tasks.decisions.editing import Edit
from yardload.tasks.decisions.items import find_shop
from yardload.tasks.errors import UsageError
from yardload.tasks.night.pipeline import PROPOSE_MOVES
from yardload.tasks.night.upgrade import bring_up_to_date
from yardload.tasks.orders.packages import package_name
from yardload.tasks.outlook.yard import JOB
from yardload.tasks.publish.results import commit_and_publish
from yardload.tasks.study.additions import ItemList, NewShop, add_shops, run_night_again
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
from yardload.tasks.warehouse.runs import finish_run, start_run
from yardload.tasks.warehouse.tables import append, select
from yardload.tasks.yard import Yard

WHO = "what-if"


@dataclass(frozen=True)
class Closure:
    partner_id: str
    from_day: date
    to_day: date  # closed on this day too


@dataclass(frozen=True)
class Need:
    package_id: str
    need_date: date
    project_id: str | None = None  # may be left out where only one project has such a package


@dataclass(frozen=True)
class Scenario:
    closures: Sequence[Closure] = ()
    capacities: Mapping[str, float] = field(default_factory=dict)  # by shop; its pace scales alike
    allocation: Mapping[str, Any] = field(default_factory=dict)  # settings, such as urgent_weight
    family: str | None = None  # says which capacity is meant, for a shop that serves several
    items: Path | str | None = None  # a list of further items, as the inbox would take it
    needs: Sequence[Need] = ()
    shops: Sequence[NewShop] = ()

    def __str__(self) -> str:
        parts = [f"{c.partner_id} closed from {c.from_day} to {c.to_day}" for c in self.closures]
        parts += [f"{shop} at {capacity:g} a day" for shop, capacity in self.capacities.items()]
        parts += [f"{name} {value}" for name, value in self.allocation.items()]
        parts += [f"the items of {Path(self.items).name}"] if self.items else []
        parts += [
            f"{package_name(need.project_id, need.package_id)} needed on {need.need_date}"
            for need in self.needs
        ]
        parts += [f"a new shop {s.partner_id} at {s.capacity_per_day:g} a day" for s in self.shops]
        return "; ".join(parts) or "nothing changed"


@dataclass(frozen=True)
class WhatIf:
    study_id: str
    night: date
    description: str
    # plan is `live_now` (as published), `live` (that plan, were the scenario true) or `what_if`.
    scorecards: pl.DataFrame
    shops: pl.DataFrame  # each shop's summary under the scenario, and as `<column>_live`
    moves: (
        pl.DataFrame
    )  # family, project_id, item_id, from, to (null: it needs a shop, and has none)
    # The columns of `outlook`, and `plan`: `now`, `unanswered` (the scenario is true and nothing
    # moves) or `answered` (after those moves).
    outlook: pl.DataFrame = field(default_factory=pl.DataFrame)
    weeks: pl.DataFrame = field(default_factory=pl.DataFrame)  # `capacity_outlook`, were it true
    # The rows of `packages`, after the moves, that are new or have other dates. Beside them stand
    # need_date_now, expected_date_now and days_late_now.
    packages: pl.DataFrame = field(default_factory=pl.DataFrame)
    coming_items: int = 0  # of the added list: those that count by the week, and were not placed


@dataclass(frozen=True)
class _Figures:
    outlook: pl.DataFrame
    scorecards: pl.DataFrame
    planned: pl.DataFrame  # by family, the items that the scorecard covers
    shops: pl.DataFrame
    jobs: pl.DataFrame
    weeks: pl.DataFrame
    packages: pl.DataFrame

    @classmethod
    def of(cls, night: Night) -> "_Figures":
        db, day = night.db, night.date
        return cls(
            select(db, "from outlook"),
            select(db, "from scorecards where run_date = ? and plan = 'final'", day),
            select(
                db,
                "select family, count(*) as items from allocations"
                " where run_date = ? and in_plan group by all",
                day,
            ),
            night.rows("publish/shop_summary"),
            select(db, "select family, project_id, item_id, partner_id from jobs where is_open"),
            select(db, "from capacity_outlook"),
            select(db, "from packages"),
        )


def what_if(yard: Yard, scenario: Scenario, name: str = "what-if") -> WhatIf:
    """Play the scenario and keep it as a study, replacing an earlier what-if of that name."""
    with sandbox(yard, "a what-if") as db:
        edit = Edit.begin(db, yard, WHO)
        for view in ("latest_run", "item_outlook", "packages", "outlook"):
            db.execute(f"create view {view} as {sql.read(f'views/{view}')}")
        now = _Figures.of(edit.night)
        announce("Solving the night under the scenario")
        coming_items = _add(edit, scenario, yard)
        _assume(edit, scenario)
        night = edit.night
        unanswered = _Figures.of(night)
        stuck = _answer(edit, scenario)
        answered = _Figures.of(night)

        # The live plan has no scorecard where the scenario leaves some of it no day to be made on.
        whole = now.planned.join(unanswered.planned, on=("family", "items"))
        live = unanswered.scorecards.join(whole, on="family", how="semi")
        db.execute("delete from scorecards where plan != 'final'")
        append(db, "scorecards", live, plan="live")
        clear_studies(db)
        run_id = start_run(db, night.date, night.settings)
        finish_run(db, run_id, None, {})
        rows = rows_of(db, night.date)

    study = Study(name, "what_if", night.date, night.date, None, str(scenario), run_id)
    with open_warehouse(yard, "saving a what-if") as warehouse:
        bring_up_to_date(warehouse, yard)
        warehouse.begin()
        open_study(warehouse, study)
        save_nights(warehouse, study, {night.date: rows})
        close_study(warehouse, study)
        commit_and_publish(warehouse, yard)

    moves = now.jobs.rename({"partner_id": "from"}).join(
        answered.jobs.rename({"partner_id": "to"}), on=JOB
    )
    moves = moves.filter(pl.col("from").ne_missing(pl.col("to")))
    shop = ("family", "partner_id")
    return WhatIf(
        name,
        night.date,
        str(scenario),
        _as_plans(live_now=now.scorecards, live=live, what_if=answered.scorecards).sort(
            "family", maintain_order=True
        ),
        answered.shops.join(
            now.shops, on=shop, how="left", suffix="_live", maintain_order="left"
        ).with_columns(pl.col("items_live", "overload_items_live").fill_null(0)),
        pl.concat([moves, stuck.select(*JOB, "from")], how="diagonal").sort(JOB),
        _as_plans(now=now.outlook, unanswered=unanswered.outlook, answered=answered.outlook),
        answered.weeks,
        _changed(now.packages, answered.packages),
        coming_items,
    )


def _add(edit: Edit, scenario: Scenario, yard: Yard) -> int:
    """Add the scenario's shops and items. Returns how many of those are work to come."""
    if not (scenario.shops or scenario.items):
        return 0
    add_shops(edit, scenario.shops, scenario.family)
    coming = ItemList.read(yard, edit, Path(scenario.items)).add(edit) if scenario.items else 0
    run_night_again(edit)
    return coming


def _assume(edit: Edit, scenario: Scenario) -> None:
    """Make the scenario true, and let the figures follow."""
    night = edit.night
    settings = night.settings.changed("The what-if", allocation=dict(scenario.allocation))
    edit.night = Night(night.db, night.date, settings)
    for closure in scenario.closures:
        setbacks.close(edit, closure.partner_id, closure.from_day, closure.to_day, WHO)
    for need in scenario.needs:
        setbacks.need(edit, need.package_id, need.project_id, need.need_date, WHO)
    for shop, capacity in scenario.capacities.items():
        family, shop = find_shop(edit.db, shop, scenario.family)
        if not 0 < capacity < np.inf:
            raise UsageError(
                Message(
                    "The capacity of {shop} must be above zero; to stop it, close it.", shop=shop
                )
            )
        edit.run("study/resize_shop", family=family, shop=shop, capacity=capacity)
    edit.wrote("decisions")
    edit.follow()


def _answer(edit: Edit, scenario: Scenario) -> pl.DataFrame:
    """Do what a planner would: apply the proposed moves, after placing tonight's items anew if the
    engine would now judge them otherwise. Returns the jobs that are stuck."""
    if scenario.capacities or scenario.allocation or scenario.shops:
        actions.reoptimize(edit, None, WHO, afresh=True)
        rescuing.reroute(edit)
        edit.follow()
    PROPOSE_MOVES.run(edit.night)
    rescue = rescuing.stored_rescue(edit.night)
    rescuing.apply(edit, rescue, WHO)
    rescuing.reroute(edit)
    edit.follow()
    return rescue.stuck


def _changed(now: pl.DataFrame, then: pl.DataFrame) -> pl.DataFrame:
    key, dates = ("project_id", "package_id"), ("need_date", "expected_date")
    both = then.join(now.select(*key, *dates, "days_late"), on=key, how="left", suffix="_now")
    differs = pl.any_horizontal(pl.col(name).ne_missing(pl.col(f"{name}_now")) for name in dates)
    change = pl.col("days_late") - pl.col("days_late_now").fill_null(0)
    keeps_date = pl.col("need_date") == pl.col("need_date_now").fill_null(pl.col("need_date"))
    return both.filter(differs).sort(keeps_date, -change.abs(), *key)


def _as_plans(**figures: pl.DataFrame) -> pl.DataFrame:
    return pl.concat(rows.with_columns(plan=pl.lit(plan)) for plan, rows in figures.items())
