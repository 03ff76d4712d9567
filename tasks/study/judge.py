"""Scoring anyone's plan for a night, without solving or storing anything."""

from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from yardload.tasks.allocation.problem import NONE
from yardload.tasks.allocation.scoring import score
from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import counted, listed
from yardload.tasks.errors import UsageError
from yardload.tasks.ingest.inbox import ingest
from yardload.tasks.ingest.reading.plans import read_plan
from yardload.tasks.ingest.reading.sources import Sources
from yardload.tasks.night.pipeline import run_steps, steps_of
from yardload.tasks.placing.load import KEY, NightPlan, families, load_plan
from yardload.tasks.placing.naming import with_items, with_shops
from yardload.tasks.warehouse.database import sandbox
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.runs import latest_night
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Yard


@dataclass(frozen=True)
class Judgement:
    night: date
    scorecards: list[dict[str, object]]  # one a family, with the columns of `scorecards`
    notes: list[str]


def judge_plan(yard: Yard, path: Path, day: date | None = None) -> Judgement:
    """Score the plan in a file. The night defaults to the latest one run, else today."""
    rows = read_plan(path, yard.settings)
    with sandbox(yard, "scoring a plan") as db:
        latest = latest_night(db)
        night = Night(db, day or latest or yard.today(), yard.settings)
        with Sources(yard) as sources:
            read_on = max(night.date, latest or night.date)
            ingest(db, sources.with_the_inbox(), yard.settings, read_on)
        run_steps(night, steps_of(night, until="place_makers"))
        items = select(db, "select project_id, item_id from known_items")
        shops = select(db, "select partner_id from known_partners")["partner_id"]
        rows = with_items(rows, items, path, Message("on {day}", day=night.date))
        rows = with_shops(rows, shops, path)
        plans = [
            load_plan(night, family)
            for family in families(db, night.date)
            if family != yard.settings.paint_family  # a plan names makers
        ]
    named = [plan for plan in plans if plan and not plan.items.join(rows, on=KEY).is_empty()]
    if not named:
        raise UsageError(
            Message(
                "None of the items in {path} is up for placing on {date}. Name the plan's "
                "night with --date.",
                path=path,
                date=night.date,
            )
        )
    notes = []
    if spare := rows.height - sum(plan.items.height for plan in named):
        notes.append(f"Left out: {counted(spare, 'item')} not up for placing on {night.date}.")
    scorecards = [_scorecard(plan, rows, path, notes) for plan in named]
    return Judgement(night.date, scorecards, notes)


def _scorecard(
    plan: NightPlan, rows: pl.DataFrame, path: Path, notes: list[str]
) -> dict[str, object]:
    chosen = plan.items.select(KEY).join(rows, on=KEY, how="left", maintain_order="left")
    shop = plan.shop_indexes(chosen["partner_id"])
    if (shop == NONE).any():
        missing = chosen.filter(shop == NONE)["item_id"].to_list()
        raise UsageError(
            Message(
                "{path} gives no {family} shop for {items:item/items} of {night}: "
                "{missing}. A plan is scored whole; add or mend their rows.",
                path=path,
                family=plan.family,
                items=len(missing),
                night=plan.night,
                missing=listed(missing),
            )
        )
    unable = ~plan.problem.items.eligible[np.arange(len(shop)), shop]
    if unable.any():
        names = chosen.filter(unable)["item_id"].to_list()
        notes.append(f"At a shop that is ruled out for it: {listed(names)}.")
    figures = asdict(score(plan.problem, shop))
    return {"run_date": plan.night, "family": plan.family, "plan": path.name, **figures}
