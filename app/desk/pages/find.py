"""What the search box finds among all items ever known, and the story of the one chosen."""

import asyncio
from functools import partial

import polars as pl
from duckdb import DuckDBPyConnection
from nicegui import ui

from yardload.app.desk.story import read_story, story_table
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import card, heading, note, row, table
from yardload.tasks.orders.packages import package_name
from yardload.tasks.report.packages import packages_called
from yardload.tasks.report.views import Row
from yardload.tasks.report.words import Words, amount
from yardload.tasks.vocabulary.kinds import PAINT
from yardload.tasks.warehouse.tables import select

MOST_FOUND = 100


async def show(visit: Visit) -> None:
    say, text = visit.say, visit.asked.get("q", "").strip()
    found = await asyncio.to_thread(visit.planner.search, text) if text else pl.DataFrame()
    packages = await visit.read(lambda db: packages_called(db, text))
    for package in packages:
        name = package_name(package["project_id"], package["package_id"])
        ui.link(say("find.package", package=name), visit.package_url(package)).classes("hint")
    if found.is_empty() and packages:  # none of its items is released yet
        return
    if found.is_empty():
        with card(say("find.nothing", text=text) if text else say("page.find")):
            note(say("find.help"))
        return
    named = found.filter(pl.col("item_id").str.to_lowercase() == text.lower())
    if "project" in visit.asked:
        named = named.filter(project_id=visit.asked["project"])
    if 1 in (named.height, found.height):
        item = (named if named.height == 1 else found).row(0, named=True)
        forecast = await visit.read(partial(_forecast, item))
        _item(visit, item | forecast, await read_story(visit, item))
    if found.height > 1:
        _hits(visit, text, found)


def _forecast(item: Row, db: DuckDBPyConnection) -> Row:
    """Nothing for an item that is not open. Its days late are those of its last job."""
    query = (
        "select forecasts.expected_date, item_outlook.expected_date as last_expected_date,"
        " item_outlook.days_late, item_outlook.cause_code"
        " from item_outlook left join (from forecasts where family = ?) as forecasts"
        " using (project_id, item_id) where project_id = ? and item_id = ?"
    )
    found = select(db, query, item["family"], item["project_id"], item["item_id"])
    return next(found.iter_rows(named=True), {})


def _item(visit: Visit, item: Row, events: list[Row]) -> None:
    say = visit.say
    facts = {
        "project_id": item["project_id"],
        "package_id": item["package_id"],
        "state": say.term("state", item["state"]),
        "partner_id": item["partner_id"],
        "work": item["work"] and f"{amount(item['work'])} {item['work_unit']}",
        "due_date": item["due_date"],
        "shipped_on": item["shipped_on"],
        "expected_date": item.get("expected_date"),
        "days_late": item["days_late"],
        "cause": item["days_late"] and say.term("cause", item.get("cause_code", "")),
        "painter_id": item["painter_id"],
        "paint_state": _paint_state(say, item["paint_state"]),
        "paint_due_date": item["paint_due_date"],
        "paint_expected_date": item["paint_due_date"] and item.get("last_expected_date"),
        "painted_on": item["painted_on"],
    }
    with card():
        with row():
            heading(item["item_id"]).classes("grow")
            if item["package_id"]:
                ui.link(say("find.package", package=item["package_id"]), visit.package_url(item))
            if item["is_open"]:
                there = visit.url("items", night=None, family=item["family"], q=item["item_id"])
                ui.link(say("find.act"), there)
            if item["paint_state"] in ("draft", "issued") and PAINT in visit.families:
                there = visit.url("items", night=None, family=PAINT, q=item["item_id"])
                ui.link(say("route.act"), there)
        with row().classes("facts"):
            for name, value in facts.items():
                if value:
                    with ui.element():
                        note(say(f"column.{name}"))
                        ui.label(str(value))
        story_table(say, events)


def _paint_state(say: Words, state: str | None) -> str | None:
    return state and say.terms("paint_state").get(state, say.term("state", state))


def _hits(visit: Visit, text: str, found: pl.DataFrame) -> None:
    say = visit.say
    names = ("item_id", "project_id", "package_id", "partner_id", "state", "due_date", "shipped_on")
    with card(say("find.found", text=text)):
        with table([say(f"column.{name}") for name in names], texts=range(len(names))) as add:
            for item in found.head(MOST_FOUND).iter_rows(named=True):
                shown = item | {"state": say.term("state", item["state"])}
                link = partial(ui.link, item["item_id"], visit.story_url(item))
                add(link, *(str(shown[name] or "") for name in names[1:]))
        if found.height >= MOST_FOUND:
            note(say("find.too_many", most=MOST_FOUND))
