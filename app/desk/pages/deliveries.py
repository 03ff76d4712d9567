"""Which packages will be late, by how much, because of which item, and what can be done."""

from functools import partial

from nicegui import ui

from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import card, heading, markup, note, row
from yardload.tasks.report.deliveries import Deliveries, deliveries
from yardload.tasks.report.pages import parts

MOST_LISTED = 200


async def show(visit: Visit) -> None:
    await visit.draw(lambda db: deliveries(db, visit.night, MOST_LISTED), partial(_draw, visit))


def _draw(visit: Visit, found: Deliveries | None) -> None:
    say, shown = visit.say, parts(visit.say, "deliveries")
    if found is None:
        note(say("delivery.nothing_open" if visit.is_latest else "frame.only_latest"))
        return
    markup(shown.tiles(found.outlook))
    with ui.element().classes("detail-and-list"):
        with card():
            with row():
                heading(say("title.deliveries")).classes("grow")
                ui.link(say("deliveries.items"), visit.url("items", show="late"))
                if found.late:
                    ui.link(say("deliveries.rescue"), visit.url("rescue"))
            if found.late:
                markup(shown.late_table(found.late, visit.story_url))
            else:
                markup(shown.headline(found.outlook))
        with card(say("title.causes")):
            if found.outlook["causes"]:
                markup(shown.cause_table(found.outlook["causes"]))
            markup(shown.accuracy(found.accuracy))
    if found.projects:
        with card(say("title.projects")):
            markup(shown.project_table(found.projects))
