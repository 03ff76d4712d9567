"""Finding new shops for unstarted work of any night, against today's loads."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.allocation.problem import NONE, Bools
from yardload.tasks.decisions.actions import WAITING_SECONDS, check_moves
from yardload.tasks.decisions.editing import Edit
from yardload.tasks.decisions.items import find_jobs
from yardload.tasks.forecast import load
from yardload.tasks.forecast.moves import after, best_moves, shared_savings
from yardload.tasks.forecast.outlook import JOB
from yardload.tasks.placing.load import KEY, NightPlan, load_plan, settings_of
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import select

_PLACED = dict.fromkeys(("family", *KEY, "to"), pl.String)


@dataclass(frozen=True)
class Rescue:
    """Proposed moves. Nothing changes until it is applied; leave rows out to apply fewer."""

    night: date
    # family, project_id, item_id, from, to, because, days_saved, and the change_id that was seen.
    # `because` is the rule against the present shop, such as closed, blocked or refused;
    # or `late`, if the move is proposed only for the days that it saves.
    moves: pl.DataFrame
    stuck: pl.DataFrame  # the same without `to`: work that needs a shop, and that none can take


def propose(night: Night, shop: str | None) -> Rescue:
    """The engine's new shops for work that must move, then the night's moves that save days."""
    db = night.db
    endangered: pl.DataFrame = sql.query(db, "decisions/endangered", shop=shop).pl()
    placed = new_shops(db, night.date, endangered.rename({"from": "partner_id"}))
    rows = endangered.join(placed, on=("family", *KEY), how="left", maintain_order="left")
    rows = rows.select("family", *KEY, "from", "to", "because", "change_id")
    moves = _with_forecasts(night, rows.drop_nulls("to"), shop)
    return Rescue(night.date, moves, rows.filter(pl.col("to").is_null()).drop("to"))


def apply(edit: Edit, rescue: Rescue, reason: str) -> None:
    """Make the moves as one change. The work is a draft at its new shop until it is issued."""
    moves = rescue.moves
    if moves.is_empty():
        return
    seen = moves.select(*JOB, seen_partner_id="from", seen_change_id="change_id")
    jobs = find_jobs(edit.db, seen).join(moves.select(*JOB, "to", "because"), on=JOB)
    check_moves(edit, jobs)
    if not reason.strip():
        jobs = jobs.with_columns(reason=pl.format("Rescued from {}: {}", "partner_id", "because"))
    edit.hand_over("rescue", jobs, reason)


def reroute(edit: Edit) -> None:
    """Painters follow makers: find one for each item that this change took off its route."""
    if not (edit.night.settings.painting.enabled and edit.moves_makers):
        return
    edit.restate()
    lost: pl.DataFrame = sql.query(edit.db, "painting/rerouted", change=edit.change_id).pl()
    if lost.height:
        jobs = find_jobs(edit.db, lost)
        jobs = jobs.join(new_shops(edit.db, edit.latest, jobs), on=JOB)
        edit.hand_over("rescue", jobs, "Its maker has changed")


def new_shops(db: DuckDBPyConnection, night: date, jobs: pl.DataFrame) -> pl.DataFrame:
    """The engine's shop, as `to`, for each of these jobs that another shop can take."""
    from yardload.tasks.allocation.engine import solve  # late: it brings CVXPY

    settings, placed = settings_of(db, night), [pl.DataFrame(schema=_PLACED)]
    closures = select(db, "from closures")
    for (family,), leaving in jobs.group_by("family", maintain_order=True):
        plan = load_plan(db, night, family, settings, leaving)
        if plan is None:
            continue
        items, is_leaving = plan.problem.items, plan.items["is_reopened"].to_numpy()
        elsewhere = items.eligible & ~_closed_meanwhile(plan, closures)
        elsewhere &= np.arange(len(plan.partner_ids)) != plan.shop[:, None]
        has_a_shop = is_leaving & elsewhere.any(axis=1)
        if (has_a_shop != is_leaving).any():  # the others stay as booked work
            able = plan.items.filter(has_a_shop).select("family", *KEY)
            placed.append(new_shops(db, night, able))
            continue
        if not is_leaving.any():
            continue
        eligible = np.where(is_leaving[:, None], elsewhere, items.eligible)
        stays = np.flatnonzero(~is_leaving)
        eligible[stays, plan.shop[stays]] = True
        items = replace(items, eligible=eligible, pin=np.where(is_leaving, NONE, plan.shop))
        seconds = min(settings.time_limit_seconds, WAITING_SECONDS)
        solution = solve(
            replace(plan.problem, items=items), effort=settings.effort, time_limit=seconds
        )
        chosen = plan.placed(solution.shop).filter(is_leaving)
        placed.append(chosen.select(pl.lit(family).alias("family"), *KEY, to="partner_id"))
    return pl.concat(placed)


def _with_forecasts(night: Night, needed: pl.DataFrame, shop: str | None) -> pl.DataFrame:
    """The `needed` moves with their days_saved, and the night's proposals that still save days."""
    proposed: pl.DataFrame = sql.query(night.db, "forecast/proposed", shop=shop).pl()
    if needed.is_empty():
        return proposed
    settings, models = night.settings.forecast, load.models(night)
    proposed, moves = proposed.join(needed, on=JOB, how="anti", maintain_order="left"), []
    for family in load.families(night):
        outlook = family.outlook(models)
        moved = after(outlook, needed, settings)
        saved = shared_savings(outlook, moved, needed)
        moves.append(needed.join(saved, on=JOB, maintain_order="left"))
        saved = best_moves(moved, proposed, settings).select(*JOB, "days_saved")
        moves.append(proposed.drop("days_saved").join(saved, on=JOB, maintain_order="right"))
    return pl.concat(moves)


def _closed_meanwhile(plan: NightPlan, closures: pl.DataFrame) -> Bools:
    """Item x shop: a long closure falls in the item's days, so it would need rescuing again."""
    closed = np.zeros_like(plan.problem.items.eligible)
    for shop, from_day, to_day in closures["partner_id", "from_day", "to_day"].rows():
        if shop in plan.partner_ids:
            overlaps = (plan.items["start_date"] <= to_day) & (plan.items["due_date"] > from_day)
            closed[:, plan.partner_ids.index(shop)] |= overlaps.to_numpy()
    return closed
