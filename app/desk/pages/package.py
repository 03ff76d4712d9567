"""One package: will it be ready when it is needed, and what holds it up?"""

from functools import partial

import polars as pl
from nicegui import ui

from yardload.api import ItemRef, UsageError
from yardload.app.desk.ordering import ask_for_material
from yardload.app.desk.remedy import RemedyPanel
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, heading, markup, note, row
from yardload.tasks.orders.packages import find_package, package_name
from yardload.tasks.report.packages import Package
from yardload.tasks.report.pages import parts

MOST_ITEMS = 1000  # on the timeline


async def show(visit: Visit) -> None:
    ui.link(visit.say("packages.all"), visit.url("packages"))
    named = visit.asked["package"], visit.asked.get("project")
    try:
        project_id, package_id = await visit.read(lambda db: find_package(db, *named))
    except UsageError as error:
        note(visit.say.message(error))
        return
    read = partial(Package.read, project_id=project_id, package_id=package_id)
    await visit.draw(read, partial(_summary, visit))
    await visit.follow(RemedyPanel(visit, project_id, package_id).reset)
    await visit.draw(read, partial(_timeline, visit))


def _summary(visit: Visit, package: Package) -> None:
    say, figures, shown = visit.say, package.figures, parts(visit.say, "packages")
    with card():
        with row():
            heading(package_name(figures["project_id"], figures["package_id"])).classes("lead")
            button(say("need.change"), partial(_change_need_date, visit, package))
        is_late = figures["standing"] == "late"
        ui.label(package.verdict(say)).classes(f"verdict {'bad' if is_late else 'marked'}")
    markup(shown.tiles(figures))
    waiting = package.items.filter("lacks_material")
    if (holdups := package.holdups()) or waiting.height:
        with card(say("title.holdups")):
            if holdups:
                markup(shown.holdups(holdups))
            if waiting.height:
                items = [ItemRef(*key) for key in waiting["item_id", "project_id"].iter_rows()]
                with row().classes("small"):
                    ui.label(say("material.waiting", items=waiting.height))
                    button(say("button.material"), partial(ask_for_material, visit, items))


def _timeline(visit: Visit, package: Package) -> None:
    say, items = visit.say, package.items
    with card():
        with row():
            heading(say("title.timeline")).classes("lead")
            released = items.filter("is_open", pl.col("state") != "unreleased")
            name = package_name(package.figures["project_id"], package.figures["package_id"])
            for family in released["family"].unique().sort():
                there = visit.url("items", family=family, q=name)
                ui.link(say("packages.act", kind=say.term("family", family)), there)
        first = items.head(MOST_ITEMS).to_dicts()
        markup(parts(say, "packages").timeline(package, first, visit.story_url))
        if items.height > MOST_ITEMS:
            note(say("packages.more_items", rest=items.height - MOST_ITEMS))


async def _change_need_date(visit: Visit, package: Package) -> None:
    say, figures = visit.say, package.figures
    name, project = figures["package_id"], figures["project_id"]
    texts = say("need.question", package=name), say("need.help"), say("column.need_date")
    answer = await visit.feedback.ask_day(*texts, say("button.save"), figures["need_date"])
    if answer and (day := answer.day):
        await visit.change(
            lambda planner: planner.need(name, day, answer.reason, project=project),
            "need",
            package=name,
            day=day,
        )
