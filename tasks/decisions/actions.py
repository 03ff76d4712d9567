"""Moving, pinning, re-optimising, issuing and undoing."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from yardload import sql
from yardload.tasks.common.phrases import listed
from yardload.tasks.decisions.editing import Edit, needs_reason
from yardload.tasks.decisions.items import ItemRef, find_allocations, find_shop, refuse
from yardload.tasks.decisions.policies import undo_policy
from yardload.tasks.errors import ConflictError, UsageError
from yardload.tasks.ingest.reading.plans import read_plan
from yardload.tasks.placing.load import KEY, families, settings_of
from yardload.tasks.placing.naming import with_items, with_shops
from yardload.tasks.settings import Settings
from yardload.tasks.warehouse.runs import now
from yardload.tasks.warehouse.tables import as_table, select

Named = Iterable[ItemRef | str]

IS_ISSUED = pl.col("issued_at").is_not_null()
# The yard is locked meanwhile, so this stays below the time that a night waits by default.
REOPTIMIZE_SECONDS = 30.0


def reassign(edit: Edit, items: Named, to: str, reason: str) -> None:
    rows = find_allocations(edit.db, items)
    for family in rows["family"].unique():
        _, to = find_shop(edit.db, to, family)
    _move(edit, rows.with_columns(to=pl.lit(to)), needs_reason(reason))


def import_plan(edit: Edit, path: Path, settings: Settings, reason: str) -> None:
    """Each row whose shop was changed in a plan workbook becomes a move."""
    rows = read_plan(path, settings)
    rows = with_items(rows, select(edit.db, "from allocations"), path, "with an allocation")
    shops = select(edit.db, "select distinct partner_id from partner_capacities")["partner_id"]
    # A row that was not edited says nothing, even if the item has been moved since the export.
    rows = with_shops(rows, shops, path).filter(
        pl.col("partner_id").ne_missing(pl.col("from_partner_id"))
    )
    if rows.is_empty():
        return
    current = find_allocations(edit.db, (ItemRef(i, p) for p, i in rows.select(KEY).iter_rows()))
    rows = current.join(rows.select(*KEY, "reason", "from_partner_id", to="partner_id"), on=KEY)
    rows = rows.filter(pl.col("to") != pl.col("partner_id"))
    if moved := rows.filter(pl.col("from_partner_id") != pl.col("partner_id"))["item_id"].to_list():
        raise ConflictError(
            f"The plan has changed since {path.name} was written: {listed(moved)} moved meanwhile. "
            "Nothing was saved. Make the changes in the current plan workbook."
        )
    _move(edit, rows, reason.strip() or f"Edited in {path.name}")


def pin(edit: Edit, items: Named, reason: str) -> None:
    rows = find_allocations(edit.db, items).filter(~pl.col("is_pinned"))
    edit.amend("pin", rows, reason, is_pinned=True, decided_by="pin")


def unpin(edit: Edit, items: Named, reason: str) -> None:
    rows = find_allocations(edit.db, items).filter("is_pinned")
    by_file = (pl.col("decided_by") == "pin") & pl.col("change_id").is_null()
    refuse(
        rows.filter(by_file), "The inbox pins {}. Take the pin out there, and run the night again."
    )
    is_back = pl.col("partner_id") == pl.col("engine_partner_id")
    decided_by = pl.when(is_back).then(pl.lit("optimizer")).otherwise(pl.lit("planner"))
    edit.amend("unpin", rows, reason, is_pinned=False, decided_by=decided_by)


def reoptimize(edit: Edit, family: str | None, reason: str) -> None:
    """Improve the latest plan around its pinned and issued items, moving few of the others."""
    from yardload.tasks.allocation.engine import solve
    from yardload.tasks.allocation.slot_filling import fill_slots

    settings = settings_of(edit.db, edit.latest)
    seconds = min(settings.time_limit_seconds, REOPTIMIZE_SECONDS)
    for name in _chosen_families(edit, edit.latest, family):
        if plan := edit.plan(edit.latest, name):
            problem = plan.problem
            may_stay = problem.items.eligible[np.arange(len(plan.shop)), plan.shop]
            keep = (
                plan.shop if may_stay.all() else np.where(may_stay, plan.shop, fill_slots(problem))
            )
            shop = solve(problem, effort=settings.effort, time_limit=seconds, keep=keep).shop
            rows = plan.items.with_columns(plan.placed(shop)["partner_id"]).filter(
                shop != plan.shop
            )
            edit.amend("reoptimize", rows, reason, decided_by="optimizer")


def issue(edit: Edit, rows: pl.DataFrame, reason: str) -> None:
    edit.amend("issue", rows.filter(~IS_ISSUED), reason, issued_at=now())


def recall(edit: Edit, rows: pl.DataFrame, reason: str) -> None:
    edit.amend("recall", rows.filter(IS_ISSUED), needs_reason(reason), issued_at=None)


def orders(
    edit: Edit, night: date | None, family: str | None, shop: str | None, items: Named | None
) -> pl.DataFrame:
    """The allocations of the named items, or else of a night, narrowed to a family or a shop."""
    if items is not None:
        return find_allocations(edit.db, items)
    night = night or edit.latest
    rows = select(edit.db, "from allocations where run_date = ?", night)
    rows = rows.filter(pl.col("family").is_in(_chosen_families(edit, night, family)))
    if shop is not None:
        known = select(edit.db, "from partner_capacities where run_date = ?", night)["partner_id"]
        if shop.strip().upper() not in known.str.to_uppercase():
            raise UsageError(f"{shop} is not a shop. There are {listed(known.to_list(), 20)}.")
        rows = rows.filter(pl.col("partner_id").str.to_uppercase() == shop.strip().upper())
    return rows


def undo(edit: Edit, change_id: int | None) -> None:
    """Take back a change; by default this person's latest."""
    changes = sql.query(edit.db, "decisions/undoable", change_id=change_id, who=edit.who).fetchall()
    if not changes:
        which = f"no change {change_id}" if change_id else f"no change by {edit.who}"
        raise UsageError(f"There is {which} left to undo.")
    [(undone, action)] = changes
    if action in ("issue", "recall"):
        raise UsageError("Orders are not undone, since a shop may have them: recall or issue them.")
    reason = f"Undoes change {undone}"
    if action == "policy":
        undo_policy(edit, undone, reason)
    else:
        before = select(edit.db, "from allocations_before where before_change_id = ?", undone)
        rows = find_allocations(edit.db, (ItemRef(i, p) for p, i in before.select(KEY).iter_rows()))
        if later := rows.filter(pl.col("change_id").ne_missing(undone)).to_dicts():
            changed = listed([f"{row['item_id']} ({row['changed_by']})" for row in later], 3)
            raise ConflictError(f"Change {undone} cannot be undone. Changed since: {changed}.")
        refuse(rows.filter("is_started"), "Work on {} has started, so the change stands.")
        rows = rows.select(*KEY, "run_date", "family", "issued_at").join(before, on=KEY)
        edit.amend("undo", rows, reason, change_id=pl.col("change_id"))
    edit.db.execute(
        "update decisions set undone_by = ? where change_id = ?", [edit.change_id, undone]
    )


def _move(edit: Edit, rows: pl.DataFrame, reason: str) -> None:
    """Move each row to its shop in the column `to`."""
    rows = rows.filter(pl.col("to") != pl.col("partner_id"))
    refuse(rows.filter(IS_ISSUED), "The order for {} is issued, so it is locked. Recall it first.")
    refuse(rows.filter("is_started"), "Work on {} has started, so it cannot be moved.")
    with as_table(edit.db, "moves", rows):
        refusals = sql.query(edit.db, "decisions/refused_moves", latest=edit.latest).fetchall()
    if refusals:
        reasons = [f"{item} to {shop} ({rule})" for item, shop, rule in refusals]
        raise UsageError(f"These moves are ruled out: {listed(reasons)}. Nothing was saved.")
    edit.amend("move", rows, reason, partner_id=pl.col("to"), decided_by="planner", is_pinned=True)


def _chosen_families(edit: Edit, night: date, family: str | None) -> list[str]:
    known = families(edit.db, night)
    if not known:
        raise UsageError(f"No night was run on {night}. The latest is {edit.latest}.")
    if family is not None and family not in known:
        raise UsageError(f"{family} is not a family with shops. There are {listed(known)}.")
    return [family] if family else known
