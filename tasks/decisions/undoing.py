"""Taking back a change."""

import polars as pl

from yardload import sql
from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.decisions.editing import ALLOCATION, Edit
from yardload.tasks.decisions.items import find_jobs, refuse
from yardload.tasks.errors import ConflictError, UsageError
from yardload.tasks.outlook.yard import JOB
from yardload.tasks.placing.load import KEY
from yardload.tasks.warehouse.tables import select

_LEAVE_ALLOCATIONS = ("material", "expedite")  # actions on jobs that only record a fact


def undo(edit: Edit, change_id: int | None) -> None:
    """Take back a change; by default this person's latest."""
    found = sql.run(edit.db, "decisions/undoable", change_id=change_id, who=edit.who).fetchall()
    if not found:
        if change_id:
            raise UsageError(Message("There is no change {change} left to undo.", change=change_id))
        raise UsageError(Message("There is no change by {who} left to undo.", who=edit.who))
    [(undone, action)] = found
    if action in ("issue", "amend", "recall"):
        raise UsageError(
            Message("Orders are not undone, since a shop may have them: recall or issue them.")
        )
    entries = select(edit.db, "from decisions where change_id = ? order by rowid", undone)
    reason = Message("Undoes change {change}", change=undone)
    edit.proposes_moves |= entries["action"].is_in(["policy", "close", "refuse"]).any()
    of_jobs = entries.drop_nulls("item_id")
    placed = of_jobs.filter(~pl.col("action").is_in(_LEAVE_ALLOCATIONS))
    if placed.height:
        _undo_for_jobs(edit, undone, placed, reason)
    else:
        edit.run("decisions/forget", undone=undone)
    if (others := of_jobs.join(placed, on=JOB, how="anti")).height:
        edit.log("undo", find_jobs(edit.db, others.select(JOB)), reason)
    for family, shop in entries.filter(pl.col("item_id").is_null())["family", "from"].iter_rows():
        edit.log_for_shop("undo", family, shop, "as before", reason)
    edit.db.execute(
        "update decisions set undone_by = ? where change_id = ?", [edit.change_id, undone]
    )


def _undo_for_jobs(edit: Edit, undone: int, entries: pl.DataFrame, reason: str) -> None:
    # A change that moved a job twice is undone from its last shop to its first.
    entries = entries.group_by(JOB, maintain_order=True).agg(
        pl.first("action", "from"), pl.last("to")
    )
    jobs = find_jobs(edit.db, entries.select(JOB)).join(entries.select(*JOB, "to"), on=JOB)
    is_as_left = (pl.col("change_id") == undone) | pl.col("run_date").is_null()
    is_as_left &= pl.col("change_id").fill_null(0) <= undone
    is_as_left &= pl.col("partner_id").eq_missing(pl.col("to"))
    if later := jobs.filter(~is_as_left.fill_null(False)).to_dicts():
        changed = listed([f"{row['item_id']} ({row['changed_by']})" for row in later], 3)
        raise ConflictError(
            Message(
                "Change {undone} cannot be undone. Changed since: {changed}.",
                undone=undone,
                changed=changed,
            )
        )
    action = entries["action"][0]
    if action not in ("hold", "release"):
        refuse(jobs.filter("is_started"), "Work on {items} has started, so the change stands.")
    edit.run("decisions/forget", undone=undone)

    before = select(
        edit.db, "from allocations_before where before_change_id = ? order by rowid", undone
    ).unique((*KEY, "is_painting"), keep="first")
    restored = jobs.join(before, on=(*KEY, "is_painting"), suffix="_before")
    # A job that had no allocation gets none again, and is where the inputs say.
    old = {name: pl.col(f"{name}_before") for name in ALLOCATION}
    edit.store(
        restored.with_columns(**old).with_columns(
            pl.col("decided_by").fill_null("planner"), pl.col("is_pinned").fill_null(False)
        )
    )
    back = entries.select("family", *KEY, pl.col("to").alias("from"), partner_id="from")
    edit.log("undo", back, reason)
