"""Moving, pinning and re-optimising."""

from pathlib import Path

import numpy as np
import polars as pl

from yardload import sql
from yardload.tasks.allocation.engine import solve
from yardload.tasks.allocation.slot_filling import fill_slots
from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.decisions.editing import Edit, needs_reason
from yardload.tasks.decisions.items import (
    IS_ISSUED,
    Named,
    chosen_families,
    find_jobs,
    find_shop,
    refuse,
)
from yardload.tasks.errors import ConflictError, UsageError
from yardload.tasks.ingest.reading.plans import read_plan, refuse_lost_edits
from yardload.tasks.moves.reopening import WAITING_SECONDS
from yardload.tasks.placing.load import KEY, load_plan
from yardload.tasks.placing.naming import with_items, with_shops
from yardload.tasks.settings import Settings
from yardload.tasks.vocabulary.kinds import PAINT
from yardload.tasks.warehouse.tables import as_table, select


def reassign(edit: Edit, items: Named, to: str, reason: str, *, recall: bool = False) -> None:
    rows = find_jobs(edit.db, items)
    if _only_paints(edit, to):
        rows = find_jobs(edit.db, rows.select(*KEY, family=pl.lit(PAINT)))
    for family in rows["family"].unique():
        _, to = find_shop(edit.db, to, family)
    move(edit, rows.with_columns(to=pl.lit(to)), needs_reason(reason), recall=recall)


def import_plan(
    edit: Edit, path: Path, settings: Settings, reason: str, *, recall: bool = False
) -> None:
    """Each row whose shop was changed in a plan workbook becomes a move."""
    rows = read_plan(path, settings)
    rows = with_items(
        rows,
        select(
            edit.db, "select distinct project_id, item_id from jobs where partner_id is not null"
        ),
        path,
        Message("with an allocation"),
    )
    refuse_lost_edits(edit.db, path, settings, rows, edit.latest)
    shops = select(edit.db, "select distinct partner_id from partner_capacities")["partner_id"]
    # A row that was not edited says nothing, even if the item has been moved since the export.
    rows = with_shops(rows, shops, path).filter(
        pl.col("partner_id").ne_missing(pl.col("from_partner_id"))
    )
    if rows.is_empty():
        return
    current = find_jobs(edit.db, rows.select(KEY))
    rows = current.join(rows.select(*KEY, "reason", "from_partner_id", to="partner_id"), on=KEY)
    rows = rows.filter(pl.col("to") != pl.col("partner_id"))
    if moved := rows.filter(pl.col("from_partner_id") != pl.col("partner_id"))["item_id"].to_list():
        raise ConflictError(
            Message(
                "The plan has changed since {file} was written: {moved} moved meanwhile. "
                "Nothing was saved. Make the changes in the current plan workbook.",
                file=path.name,
                moved=listed(moved),
            )
        )
    move(edit, rows, reason.strip() or Message("Edited in {file}", file=path.name), recall=recall)


def pin(edit: Edit, items: Named, reason: str) -> None:
    rows = find_jobs(edit.db, items).filter(~pl.col("is_pinned"))
    refuse(
        rows.filter(pl.col("partner_id").is_null()), "No shop has {items}, so it cannot be pinned."
    )
    edit.amend("pin", rows, reason, is_pinned=True, decided_by="pin")


def unpin(edit: Edit, items: Named, reason: str) -> None:
    rows = find_jobs(edit.db, items).filter("is_pinned")
    by_file = (pl.col("decided_by") == "pin") & pl.col("change_id").is_null()
    refuse(
        rows.filter(by_file),
        "The inbox pins {items}. Take the pin out there, and run the night again.",
    )
    is_back = pl.col("partner_id") == pl.col("engine_partner_id")
    decided_by = pl.when(is_back).then(pl.lit("optimizer")).otherwise(pl.lit("planner"))
    edit.amend("unpin", rows, reason, is_pinned=False, decided_by=decided_by)


def reoptimize(edit: Edit, family: str | None, reason: str, *, afresh: bool = False) -> None:
    """Improve the latest plan around its pinned and issued items; unless `afresh`, by few moves."""
    settings = edit.night.settings.allocation
    seconds = min(settings.time_limit_seconds, WAITING_SECONDS)
    for name in chosen_families(edit.db, edit.latest, family):
        if plan := load_plan(edit.with_outlook(), name):
            problem = plan.problem
            may_stay = problem.items.eligible[np.arange(len(plan.shop)), plan.shop]
            keep = (
                plan.shop if may_stay.all() else np.where(may_stay, plan.shop, fill_slots(problem))
            )
            limits = {"effort": settings.effort, "time_limit": seconds}
            shop = solve(problem, **limits, keep=None if afresh else keep).shop
            rows = plan.items.with_columns(to=plan.placed(shop)["partner_id"])
            moved = {"partner_id": pl.col("to"), "decided_by": "optimizer"}
            edit.amend("reoptimize", rows.filter(shop != plan.shop), reason, **moved)


def check_moves(edit: Edit, rows: pl.DataFrame) -> None:
    """Refuse unless each row may go to its shop in the column `to`.

    An item whose making and painting both move is judged by the route between its two new shops.
    """
    refuse(rows.filter(state="cancelled"), "{items} is cancelled, so it cannot be moved.")
    refuse(rows.filter("is_started"), "Work on {items} has started, so it cannot be moved.")
    refuse(
        rows.filter("has_left_maker", pl.col("partner_id").is_not_null()),
        "{items} has left its maker, so its painter stays. If the painter cannot do it, refuse it.",
    )
    with as_table(edit.db, "moves", rows):
        refusals = sql.run(edit.db, "decisions/refused_moves", night=edit.latest).fetchall()
    if refusals:
        reasons = [f"{item} to {shop} ({rule})" for item, shop, rule in refusals]
        raise UsageError(
            Message(
                "These moves are ruled out: {reasons}. Nothing was saved.", reasons=listed(reasons)
            )
        )


def _only_paints(edit: Edit, shop: str) -> bool:
    served = select(
        edit.db,
        "select family from partner_capacities where run_date = ? and upper(partner_id) = ?",
        edit.latest,
        shop.strip().upper(),
    )
    return served["family"].to_list() == [edit.night.settings.paint_family]


def move(edit: Edit, rows: pl.DataFrame, reason: str, *, recall: bool = False) -> None:
    """Send each job to its shop in the column `to`, and pin it there."""
    rows = rows.filter(pl.col("to").ne_missing(pl.col("partner_id")))
    if not recall:
        # Only an order that was issued here is locked; for others, naming the item is enough.
        locked = rows.filter(IS_ISSUED, pl.col("run_date").is_not_null(), ~pl.col("is_started"))
        refuse(
            locked,
            "The order for {items} is issued, so it is locked. Recall it first, or add --recall.",
        )
    check_moves(edit, rows)
    moved = {"partner_id": pl.col("to"), "decided_by": "planner", "is_pinned": True}
    edit.amend("move", rows, reason, **moved, issued_at=None)
