"""When a shop cannot deliver: record its closure, and move its unstarted work in one change."""

import asyncio
from datetime import date, timedelta

import polars as pl
from nicegui import ui

from yardload.api import Change, Planner, UsageError, YardloadError
from yardload.app.desk import widgets
from yardload.app.desk.proposal import Proposal, because
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, choice, heading, note, row
from yardload.tasks.report.moves import count_items
from yardload.tasks.report.views import waiting_to_issue


async def show(visit: Visit) -> None:
    if not visit.is_latest:
        note(visit.say("frame.only_latest"))
        return
    page = RescuePage(visit, await visit.read(visit.shop_labels))
    await ui.context.client.connected()  # the engine may take a moment, so show the page first
    await visit.follow(page.propose)


class RescuePage:
    def __init__(self, visit: Visit, shops: dict[str, str]) -> None:
        self._visit, self._say = visit, visit.say
        asked = visit.asked["shop"] if visit.asked.get("shop") in shops else ""
        with ui.element().classes("list-and-detail"):
            with card(self._say("closure.title")):
                self._closure_form(shops, asked)
            with card():
                with row():
                    heading(self._say("rescue.title")).classes("grow")
                    every = {"": self._say("items.all_shops")} | shops
                    self._from = choice(self._say("rescue.from"), every, asked).classes("wide")
                    self._from.on_value_change(self.propose)
                self._proposal = ui.element().classes("stack proposal")

    async def propose(self) -> None:
        visit, shop = self._visit, self._from.value
        with self._proposal.clear(), row():
            ui.spinner()
            note(self._say("rescue.thinking"))
        try:
            rescue = await asyncio.to_thread(visit.planner.rescue, shop or None)
            pending = sum(await visit.read(waiting_to_issue))
        except YardloadError as error:
            with self._proposal.clear():
                ui.label(self._say.message(error)).classes("hint")
            return
        if shop == self._from.value:  # or a later call draws its own
            with self._proposal.clear():
                if rescue.moves.height:
                    Proposal(visit, shop or None, rescue, self.propose)
                elif rescue.stuck.is_empty():
                    note(self._say("rescue.none"))
                self._stuck(rescue.stuck)
                if pending:
                    with row().classes("hint"):
                        ui.label(self._say("rescue.to_issue", changes=pending))
                        ui.link(self._say("rescue.to_orders"), visit.url("orders"))

    def _closure_form(self, shops: dict[str, str], asked: str) -> None:
        say, night = self._say, self._visit.night

        def close(planner: Planner) -> Change:
            try:
                days = [date.fromisoformat(box.value) for box in (first, last)]
            except ValueError:
                raise UsageError(say("what_if.needs_days")) from None
            return planner.close(shop.value, days[0], days[1], reason.value)

        async def save() -> None:
            if shop.validate() and reason.validate():
                await self._visit.change(close, "close", shop=shop.value)
                self._from.value = shop.value

        note(say("closure.help"))
        required = {say("refused.empty"): bool}
        shop = choice(say("closure.shop"), shops, asked or None, validation=required)
        with ui.element().classes("pair"):
            first = widgets.date_field(say("what_if.from"), str(night))
            last = widgets.date_field(say("what_if.to"), str(night + timedelta(6)))
        reason = widgets.field(say("column.reason"), required=say("refused.reason"))
        button(say("closure.save"), save, is_main=True)

    def _stuck(self, stuck: pl.DataFrame) -> None:
        say = self._say
        for (shop, rule), own in stuck.group_by("from", "because", maintain_order=True):
            text = say("rescue.stuck", items=count_items(own), why=because(say, shop, rule))
            ui.label(text).classes("bad")
            note(say.some(own["item_id"].to_list(), 12))
