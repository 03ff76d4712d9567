"""When a shop cannot deliver: record its closure, and move its unstarted work in one change."""

import asyncio
from datetime import date, timedelta
from functools import partial

import polars as pl
from nicegui import ui

from yardload.api import Change, Planner, Rescue, UsageError, YardloadError
from yardload.app.desk import widgets
from yardload.app.desk.ordering import pending_count
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, choice, heading, note, row, table
from yardload.tasks.report.words import Words
from yardload.tasks.vocabulary.kinds import PAINT

MOST_LISTED = 100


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
            pending = await visit.read(pending_count)
        except YardloadError as error:
            with self._proposal.clear():
                ui.label(str(error)).classes("hint")
            return
        if shop == self._from.value:  # or a later call draws its own
            with self._proposal.clear():
                self._moves(rescue)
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

    def _moves(self, rescue: Rescue) -> None:
        say, moves = self._say, rescue.moves
        if moves.is_empty():
            note(say("rescue.none"))
            return
        with row():
            saved = round(moves["days_saved"].sum())
            summary = "rescue.saves" if saved > 0 else "rescue.summary"
            ui.label(say(summary, items=moves.height, days=saved)).classes("grow marked")
            text = say("rescue.apply", items=moves.height)
            button(text, partial(self._apply, rescue), is_main=True)
        note(self._routes(moves))
        names = ("item_id", "project_id", "move", "because", "days_saved")
        with table([say(f"column.{name}") for name in names], texts=range(4)) as add:
            best_first = moves.sort("days_saved", descending=True, maintain_order=True)
            for move in best_first.head(MOST_LISTED).iter_rows(named=True):
                add(
                    partial(ui.link, move["item_id"], self._visit.story_url(move)),
                    move["project_id"],
                    _move(say, move["family"], move["from"], move["to"]),
                    _because(say, move["from"], move["because"]),
                    f"{move['days_saved']:,.0f}" if move["days_saved"] is not None else "",
                )
        if moves.height > MOST_LISTED:
            note(say("text.more", rest=moves.height - MOST_LISTED))

    def _stuck(self, stuck: pl.DataFrame) -> None:
        say = self._say
        for (shop, rule), own in stuck.group_by("from", "because", maintain_order=True):
            text = say("rescue.stuck", items=own.height, why=_because(say, shop, rule))
            ui.label(text).classes("bad")
            note(say.some(own["item_id"].to_list(), 12))

    def _routes(self, moves: pl.DataFrame) -> str:
        routes = moves.group_by("family", "from", "to").len().sort("family", "from", "to")
        texts = [f"{_move(self._say, *route)} ({count:,})" for *route, count in routes.iter_rows()]
        return self._say.some(texts, 12)

    async def _apply(self, rescue: Rescue) -> None:
        say, visit = self._say, self._visit
        question = say("rescue.question", items=rescue.moves.height)
        text = f"{self._routes(rescue.moves)}. {say('rescue.help')}"
        if await visit.feedback.confirm(question, text, say("button.move")):
            causes = rescue.moves["from", "because"].unique().sort("from", "because").rows()
            reason = say.some([_because(say, *cause) for cause in causes], 3)
            await visit.change(lambda planner: planner.apply_rescue(rescue, reason), "rescue")


def _move(say: Words, family: str, source: str, target: str) -> str:
    move = f"{source} → {target}"
    return say("route.painter", shop=move) if family == PAINT else move


def _because(say: Words, shop: str, code: str) -> str:
    """`code` is a rule against the shop, or else what the forecast has against it."""
    if f"because.{code}" in say:
        return say(f"because.{code}", shop=shop)
    return say("because.rule", shop=shop, rule=say.term("rule", code))
