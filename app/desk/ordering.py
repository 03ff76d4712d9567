"""Issuing, recalling, holding, refusing and dating material, each of which is asked about first."""

from collections.abc import Callable
from functools import partial

import polars as pl
from nicegui import ui

from yardload.api import Change, ItemRef, Planner
from yardload.app.desk.item_rows import as_seen
from yardload.app.desk.sending import has_mail_server, send
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button
from yardload.tasks.vocabulary.kinds import PAINT

_STATE = pl.col("state")
IS_DRAFT = _STATE.is_in(["draft", "pinned"])
# Each action that needs a reason, with the items that it can act on.
_ACTIONS = {
    "recall": _STATE == "issued",
    "release": _STATE == "on_hold",
    "refuse": IS_DRAFT | (_STATE == "issued"),
}


def order_buttons(visit: Visit, rows: pl.DataFrame) -> None:
    """For open rows of desk/items. Each button acts on those of them that it can act on."""
    if (drafts := rows.filter(IS_DRAFT)).height:
        button(visit.say("button.issue"), partial(_issue, visit, drafts))
    if rows.height:  # a hold that stands may be given an end
        button(visit.say("button.hold"), partial(_hold, visit, rows))
    if (made := rows.filter(pl.col("family") != PAINT)).height:
        button(visit.say("button.material"), partial(ask_for_material, visit, as_seen(made)))
    for action, applies in _ACTIONS.items():
        if (own := rows.filter(applies)).height:
            button(visit.say(f"button.{action}"), partial(_with_reason, visit, action, own))


async def _issue(visit: Visit, rows: pl.DataFrame) -> None:
    say = visit.say
    text = say("orders.issue_help")
    if overload := rows.filter(slot_round="overload").height:
        text += " " + say("orders.issue_overload", items=overload)
    question = say("orders.issue_title", items=rows.height, shops=_shops(visit, rows))
    await ask_and_issue(visit, question, text, lambda planner: planner.issue(items=as_seen(rows)))


async def ask_and_issue(
    visit: Visit, question: str, text: str, issue: Callable[[Planner], Change]
) -> None:
    """Where there is a mail server, the lists go out at once unless the planner says not."""
    say, can_mail = visit.say, has_mail_server(visit)
    with visit.feedback.dialog(question) as dialog:
        ui.label(text)
        sends = ui.checkbox(say("outbox.at_once"), value=can_mail).set_visibility(can_mail)
        visit.feedback.answers(dialog, say("button.issue"), lambda: dialog.submit(True))
    if await dialog and await visit.change(issue, "issue") and sends.value:
        await send(visit)


async def ask_for_material(visit: Visit, items: list[ItemRef]) -> None:
    say = visit.say
    texts = say("material.question", items=len(items)), say("material.help"), say("material.day")
    answer = await visit.feedback.ask_day(*texts, say("button.save"))
    if answer and (day := answer.day):
        await visit.change(lambda p: p.expect_material(items, day, answer.reason), "material")


async def _hold(visit: Visit, rows: pl.DataFrame) -> None:
    say = visit.say
    texts = say("question.hold", items=rows.height), say("help.hold"), say("hold.until")
    if answer := await visit.feedback.ask_day(*texts, say("button.hold"), needs_reason=True):
        await visit.change(lambda p: p.hold(as_seen(rows), answer.reason, until=answer.day), "hold")


async def _with_reason(visit: Visit, action: str, rows: pl.DataFrame) -> None:
    say, planner = visit.say, visit.planner
    methods: dict[str, Callable[[list[ItemRef], str], Change]] = {
        "recall": planner.recall,
        "release": partial(planner.hold, release=True),
        "refuse": planner.refuse,
    }
    question = say(f"question.{action}", items=rows.height, shops=_shops(visit, rows))
    texts = (say(f"help.{action}"), say("column.reason"), say(f"button.{action}"))
    if reason := await visit.feedback.ask(question, *texts):
        await visit.change(lambda _: methods[action](as_seen(rows), reason), action)


def _shops(visit: Visit, rows: pl.DataFrame) -> str:
    return visit.say.some(rows["partner_id"].drop_nulls().unique().sort().to_list())
