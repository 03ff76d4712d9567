"""One item: where it stands, and all that has happened to it."""

import asyncio

from nicegui import ui

from yardload.api import ItemRef
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, row, table
from yardload.tasks.common.messages import from_wording
from yardload.tasks.report.views import Row
from yardload.tasks.report.words import Words


async def read_story(visit: Visit, item: Row) -> list[Row]:
    named = ItemRef(item["item_id"], item["project_id"])
    return (await asyncio.to_thread(visit.planner.story, named)).to_dicts()


async def show_story(visit: Visit, item: Row) -> None:
    events = await read_story(visit, item)
    with visit.feedback.dialog(item["item_id"]) as dialog:
        story_table(visit.say, events)
        with row().classes("end"):
            button(visit.say("button.close"), dialog.close)


def story_table(say: Words, events: list[Row]) -> None:
    headers = [say(f"column.{name}") for name in ("day", "event", "partner_id", "detail")]
    with ui.element().classes("story"), table(headers, texts=range(4)) as add:
        for event in events:
            add(
                str(event["day"]),
                say.term("event", event["event"]),
                event["partner_id"] or "",
                _detail(say, event),
            )


def _detail(say: Words, event: Row) -> str:
    """Only what Yardload wrote is put into words; a person's reason or remark stays as typed."""
    detail = event["detail"] or ""
    if event["event"] == "withdrawn":
        return say.term("withdrawn", detail)
    if event["event"] in ("placed", "came_placed"):
        return say.term("cause_stage", detail)
    if event["event"] == "revised":
        return _edits(say, detail)
    if event["event"] == "amended" and ": " in detail:
        who, change, *rest = detail.split(": ")
        if change == "changed" and rest:
            rest[0] = _edits(say, rest[0])
        return ": ".join((who, say.term("change", change), *rest))
    if event.get("wording"):  # the detail ends in a reason that Yardload gave
        reason = from_wording(event["wording"])
        return detail.removesuffix(reason) + say.message(reason)
    return str(detail)


def _edits(say: Words, text: str) -> str:
    parts = (part.partition(" ") for part in text.split(", "))
    return ", ".join(f"{say.term('term', term)}{gap}{values}" for term, gap, values in parts)
