"""“Why here?”: the explanation of one item, put into words from its records."""

import asyncio
from functools import partial

from duckdb import DuckDBPyConnection
from nicegui import ui

from yardload.api import Explanation, ItemRef, ShopOption, YardloadError
from yardload.app.desk.effects import NOISE, effects, expected, outcome
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, note, row, table
from yardload.tasks.report.views import Row
from yardload.tasks.report.words import Words, percent
from yardload.tasks.warehouse.tables import select


async def show_why(visit: Visit, item: Row) -> None:
    say, key = visit.say, (item["item_id"], item["project_id"])

    def read(db: DuckDBPyConnection) -> list[Row]:
        query = "from decisions where item_id = ? and project_id = ? and family = ?"
        return select(db, f"{query} order by change_id desc", *key, item["family"]).to_dicts()

    try:
        why = await asyncio.to_thread(visit.planner.explain, ItemRef(*key, family=item["family"]))
        decisions = await visit.read(read)
    except YardloadError as error:
        visit.feedback.refused(error)
        return
    with visit.feedback.dialog(f"{say('why.title')} {why.item_id}") as dialog:
        ui.label(_sentence(say, why, item, decisions)).classes("hint")
        if len(why.options) > 1:
            _options(say, why)
        _ruled_out(say, why)
        _decisions(say, decisions)
        with row().classes("end"):
            button(say("button.close"), dialog.close)


def _sentence(say: Words, why: Explanation, item: Row, decisions: list[Row]) -> str:
    """`decisions` are the item's, the latest first."""
    shop = why.partner_id
    if shop is None:
        if item["partner_id"]:
            return say("why.came_placed", shop=item["partner_id"])
        return say("why.unallocated" if item["work"] else "why.no_work")
    for move in decisions:
        if (
            move["action"] in ("move", "rescue", "refuse")
            and move["to"] == shop
            and move["undone_by"] is None
        ):
            return say("why.moved", **move)
    if why.decided_by == "pin":
        return say("why.pinned", shop=shop)
    others = [option for option in why.options if not option.is_current]
    allowed = [option for option in others if not option.breaks]
    if not allowed:
        return say("why.rules" if others else "why.only", shop=shop)
    best = allowed[0]
    if abs(best.total_change) <= NOISE:
        verdict = "equal"
    elif best.total_change < 0:
        verdict = "better"
    elif best.days_late_change > 0:
        verdict = "later"
    else:
        harms = {
            "risk": best.late_change,
            "load": best.load_change,
            "urgency": best.urgency_change,
            "slots": best.slots_change,
        }
        verdict = max(harms, key=harms.__getitem__)
    return say(f"why.{verdict}", shop=shop, other=best.partner_id)


def _options(say: Words, why: Explanation) -> None:
    headers = [say("why.could"), "", say("tile.peak_load"), say("why.effect")]
    with table(headers, texts=(0, 1, 3)) as add:
        for option in why.options:
            before, after = percent(option.peak_load_before), percent(option.peak_load_after)
            if option.is_current:
                add(option.partner_id, partial(_dated, say, option), before, "").classes("chosen")
            else:
                change, words = partial(_dated, say, option), partial(effects, say, option)
                add(option.partner_id, change, f"{before} → {after}", words)


def _dated(say: Words, option: ShopOption) -> None:
    ui.label(say("selection.here") if option.is_current else outcome(say, option))
    note(expected(say, option))


def _ruled_out(say: Words, why: Explanation) -> None:
    by_rule: dict[str, list[str]] = {}
    for shop, rule in why.ruled_out.items():
        by_rule.setdefault(rule, []).append(shop)
    if by_rule:
        with table([say("why.ruled_out"), say("why.rule")], texts=(0, 1)) as add:
            for rule, shops in by_rule.items():
                add(say.some(shops, 20), say.term("rule", rule))


def _decisions(say: Words, decisions: list[Row]) -> None:
    for decision in decisions[:5]:
        shops = " → ".join(filter(None, dict.fromkeys((decision["from"], decision["to"]))))
        reason = decision["action"] != "undo" and say.message(
            decision["reason"] or "", decision["wording"]
        )
        facts = (say.term("action", decision["action"]), shops, decision["who"], reason)
        note(" · ".join(filter(None, facts)))
