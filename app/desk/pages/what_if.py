"""The latest night under other assumptions, beside the live plan. Nothing live changes."""

import asyncio
from datetime import date, timedelta
from functools import partial
from typing import Any

import polars as pl
from duckdb import DuckDBPyConnection
from nicegui import ui

from yardload.api import Closure, Scenario, UsageError, WhatIf
from yardload.app.desk import widgets
from yardload.app.desk.additions import AdditionsForm
from yardload.app.desk.months_ahead import months_ahead
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, choice, markup, note, number_field, table
from yardload.tasks.report.views import Row
from yardload.tasks.report.what_if import outlook_table, package_table, verdict
from yardload.tasks.report.words import Words, percent
from yardload.tasks.settings import Settings
from yardload.tasks.vocabulary.kinds import PAINT
from yardload.tasks.warehouse.runs import settings_of_run

WEIGHTS = (
    "late_weight",
    "load_weight",
    "slot_weight",
    "urgent_weight",
    "quasi_urgent_weight",
    "normal_weight",
)
MOST_ROUTES = 12


async def show(visit: Visit) -> None:
    def read(db: DuckDBPyConnection) -> tuple[list[Row], dict[str, Any]]:
        return visit.shops(db), settings_of_run(db, visit.night, Settings()).allocation.model_dump()

    async def compare() -> None:
        outcome = await visit.work(
            say("busy.what_if"),
            lambda: asyncio.to_thread(visit.planner.what_if, form.scenario()),
        )
        if outcome:
            with results.clear():
                _outcome(visit, outcome)

    say = visit.say
    if not visit.is_latest:
        note(say("frame.only_latest"))
        return
    shops, settings = await visit.read(read)
    with ui.element().classes("list-and-detail"):
        with card():
            form = ScenarioForm(visit, shops, settings)
            button(say("what_if.compare"), compare, is_main=True)
        with ui.element().classes("stack") as results, card(say("page.what-if")):
            ui.label(say("what_if.help", night=visit.night))


class ScenarioForm:
    def __init__(self, visit: Visit, shops: list[Row], settings: dict[str, Any]) -> None:
        self._say, self._family, self._settings = visit.say, visit.family, settings
        say, night = visit.say, visit.night
        self._shops = {shop["partner_id"]: shop for shop in shops}
        labels = {name: widgets.shop_label(shop) for name, shop in self._shops.items()}

        widgets.heading(say("what_if.close"))
        self._closed = choice(say("what_if.closed"), labels, [], multiple=True).props("use-chips")
        with ui.element().classes("pair"):
            self._from = widgets.date_field(say("what_if.from"), str(night))
            self._to = widgets.date_field(say("what_if.to"), str(night + timedelta(6)))

        widgets.heading(say("what_if.capacity"))
        note(say("what_if.scales"))
        self._resized = choice(say("what_if.resized"), labels, [], multiple=True).props("use-chips")
        self._resized.on_value_change(self._ask_capacities)
        self._capacity_fields = ui.element().classes("pair")
        self._capacities: dict[str, ui.number] = {}

        self._additions = AdditionsForm(visit, labels)

        with ui.expansion(say("what_if.weights")).props("dense"), ui.element().classes("pair"):
            self._weights = {
                key: number_field(say(f"weight.{key}"), settings[key]) for key in WEIGHTS
            }
            objectives = {name: name for name in ("due", "level", "paper")}
            self._objective = choice(say("what_if.objective"), objectives, settings["objective"])

    def scenario(self) -> Scenario:
        try:
            closures = [
                Closure(
                    shop, date.fromisoformat(self._from.value), date.fromisoformat(self._to.value)
                )
                for shop in self._closed.value
            ]
        except ValueError:
            raise UsageError(self._say("what_if.needs_days")) from None
        capacities = {
            shop: box.value for shop, box in self._capacities.items() if box.value is not None
        }
        settings = {key: box.value for key, box in self._weights.items() if box.value is not None}
        settings["objective"] = self._objective.value
        changed = {key: value for key, value in settings.items() if value != self._settings[key]}
        return self._additions.added_to(Scenario(closures, capacities, changed, self._family))

    def _ask_capacities(self) -> None:
        typed = {shop: box.value for shop, box in self._capacities.items()}
        with self._capacity_fields.clear():
            self._capacities = {
                name: number_field(
                    self._say("what_if.declared", shop=name),
                    typed.get(name, self._shops[name]["declared_capacity"]),
                    self._say("shops.per_day", **self._shops[name]),
                )
                for name in self._resized.value
            }


def _outcome(visit: Visit, outcome: WhatIf) -> None:
    say = visit.say
    with card(say("what_if.outlook")):
        ui.label(" ".join(verdict(say, outcome.outlook, outcome.moves))).classes("marked")
        headers, *figures = outlook_table(say, outcome.outlook)
        with table(headers) as add:
            for figure in figures:
                add(*figure)
        _routes(say, outcome.moves)
        note(say("what_if.kept", study=outcome.study_id))
        if outcome.coming_items:
            note(say("scenario.by_week", items=outcome.coming_items))
    if outcome.packages.height:
        headers, *figures = package_table(say, outcome.packages)
        with card(say("page.packages")).classes("sideways"), table(headers) as add:
            for figure in figures:
                add(*figure)
    months_ahead(visit, outcome.weeks)
    if cards := outcome.scorecards.filter(family=visit.family).to_dicts():
        title = say("what_if.night", kind=say.term("family", visit.family))
        with card(), ui.expansion(title).props("dense"):
            markup(visit.parts.scorecards(cards))
    with card(say("what_if.shops")):
        columns = ("new_items", "load_after", "peak_load", "overload_items")
        with table([say(f"column.{name}") for name in ("partner_id", *columns)]) as add:
            for shop in outcome.shops.filter(family=visit.family).iter_rows(named=True):
                add(
                    partial(markup, visit.parts.shop_name(shop)),
                    _shift(f"{shop['items_live']:,}", f"{shop['items']:,}"),
                    _shift(percent(shop["load_after_live"]), percent(shop["load_after"])),
                    _shift(percent(shop["peak_load_live"]), percent(shop["peak_load"])),
                    _shift(f"{shop['overload_items_live']:,}", f"{shop['overload_items']:,}"),
                )


def _routes(say: Words, moves: pl.DataFrame) -> None:
    for is_painting in (False, True):
        own = moves.filter((pl.col("family") == PAINT) == is_painting)
        routes = own.fill_null(say("state.unallocated")).group_by("from", "to").len()
        largest = routes.sort("len", "from", "to", descending=[True, False, False])
        texts = [f"{old} → {new} ({count:,})" for old, new, count in largest.iter_rows()]
        if texts:
            listed = say.some(texts, MOST_ROUTES)
            note(say("route.painter", shop=listed) if is_painting else listed)


def _shift(live: str, then: str) -> str:
    return live if live == then else f"{live} → {then}"
