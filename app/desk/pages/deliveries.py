"""Which packages will be late, by how much, because of which item, and what can be done."""

from functools import partial

from nicegui import ui

from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import card, heading, markup, note, row
from yardload.tasks.report.deliveries import Deliveries, deliveries, headline
from yardload.tasks.report.pages import parts

MOST_LISTED = 200


async def show(visit: Visit) -> None:
    await visit.draw(lambda db: deliveries(db, visit.night, MOST_LISTED), partial(_draw, visit))
    await visit.await_moves()


def _draw(visit: Visit, found: Deliveries | None) -> None:
    say, shown = visit.say, parts(visit.say, "deliveries")
    if found is None:
        note(say("delivery.nothing_open" if visit.is_latest else "frame.only_latest"))
        return
    outlook = found.outlook
    markup(shown.tiles(outlook))
    with ui.element().classes("detail-and-list"):
        with card():
            with row():
                heading(say("title.deliveries")).classes("grow")
                for late in outlook["families"]:
                    kind = say.term("family", late["family"])
                    there = visit.url("items", show="late", family=late["family"])
                    ui.link(say("deliveries.items", kind=kind, items=late["items"]), there)
                ui.link(say("deliveries.rescue"), visit.url("rescue"))
            ui.label(headline(say, outlook))
            if found.late:
                markup(shown.late_table(found.late, visit.story_url))
        with card(say("title.causes")):
            if outlook["causes"]:
                markup(shown.cause_table(outlook["causes"]))
            markup(shown.accuracy(found.accuracy))
    if found.projects:
        with card(say("title.projects")):
            markup(shown.project_table(found.projects, outlook))
