"""Issuing, recalling, holding and refusing, each of which is asked about first."""

from collections.abc import Callable
from functools import partial

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.api import Change, ItemRef
from yardload.app.desk.item_rows import as_seen
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button

_STATE = pl.col("state")
IS_DRAFT = _STATE.is_in(["draft", "pinned"])
# Each action that needs a reason, with the items that it can act on.
_ACTIONS = {
    "recall": _STATE == "issued",
    "hold": _STATE != "on_hold",
    "release": _STATE == "on_hold",
    "refuse": IS_DRAFT | (_STATE == "issued"),
}


def order_buttons(visit: Visit, rows: pl.DataFrame) -> None:
    """For open rows of desk/items. Each button acts on those of them that it can act on."""
    if (drafts := rows.filter(IS_DRAFT)).height:
        button(visit.say("button.issue"), partial(_issue, visit, drafts))
    for action, applies in _ACTIONS.items():
        if (own := rows.filter(applies)).height:
            button(visit.say(f"button.{action}"), partial(_with_reason, visit, action, own))


def pending_count(db: DuckDBPyConnection) -> int:
    """The drafts and amendments that wait to be issued, of every night and family."""
    [(count,)] = db.execute("select count(*) from order_changes where issued_at is null").fetchall()
    return int(count)


async def _issue(visit: Visit, rows: pl.DataFrame) -> None:
    say = visit.say
    text = say("orders.issue_help")
    if overload := rows.filter(slot_round="overload").height:
        text += " " + say("orders.issue_overload", items=overload)
    question = say("orders.issue_title", items=rows.height, shops=_shops(visit, rows))
    if await visit.feedback.confirm(question, text, say("button.issue")):
        await visit.change(lambda planner: planner.issue(items=as_seen(rows)), "issue")


async def _with_reason(visit: Visit, action: str, rows: pl.DataFrame) -> None:
    say, planner = visit.say, visit.planner
    methods: dict[str, Callable[[list[ItemRef], str], Change]] = {
        "recall": planner.recall,
        "hold": planner.hold,
        "release": partial(planner.hold, release=True),
        "refuse": planner.refuse,
    }
    question = say(f"question.{action}", items=rows.height, shops=_shops(visit, rows))
    texts = (say(f"help.{action}"), say("column.reason"), say(f"button.{action}"))
    if reason := await visit.feedback.ask(question, *texts):
        await visit.change(lambda _: methods[action](as_seen(rows), reason), action)


def _shops(visit: Visit, rows: pl.DataFrame) -> str:
    return visit.say.some(rows["partner_id"].drop_nulls().unique().sort().to_list())
