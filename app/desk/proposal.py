"""The proposed moves, one row an item, each with a tick by which it can be left out."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial

import polars as pl
from nicegui import ui

from yardload.api import ItemRef, Rescue, YardloadError
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, note, row, table
from yardload.tasks.common.messages import NOTHING
from yardload.tasks.report.moves import ITEM, by_item, count_items
from yardload.tasks.report.views import Row
from yardload.tasks.report.words import Words
from yardload.tasks.vocabulary.kinds import PAINT

LISTED_AT_ONCE = 100
COLUMNS = ("item_id", "move", "due_date", "expected_before", "expected_after", "days_saved")


class Proposal:
    def __init__(
        self, visit: Visit, shop: str | None, rescue: Rescue, renew: Callable[[], Awaitable[None]]
    ) -> None:
        """`renew` draws a new proposal in place of this one."""
        self._visit, self._say, self._shop, self._renew = visit, visit.say, shop, renew
        self._whole = self._chosen = rescue
        self._items = by_item(rescue.moves)
        self._left_out: frozenset[ItemRef] = frozenset()
        self._figures: dict[ItemRef, tuple[ui.label, ui.label]] = {}
        self._summary = ui.element().classes("stack")
        self._table = ui.element().classes("stack moves")
        self._list(LISTED_AT_ONCE)

    def _list(self, most: int) -> None:
        say = self._say
        with self._table.clear():
            headers = ["", *(say(f"column.{name}") for name in COLUMNS)]
            with table(headers, texts=range(3)) as add:
                for item in self._items.head(most).iter_rows(named=True):
                    cells = (partial(cell, item) for cell in (self._tick, self._name, self._move))
                    dates = str(item["due_date"]), str(item["expected_before"])
                    *_, after, saved = add(*cells, *dates, lambda: None, lambda: None)
                    with after:
                        expected = ui.label()
                    with saved:
                        self._figures[_ref(item)] = expected, ui.label()
            if (rest := self._items.height - most) > 0:
                with row():
                    note(say("text.more", rest=rest))
                    button(say("rescue.more"), partial(self._list, most + LISTED_AT_ONCE))
        self._show(self._chosen)

    def _tick(self, item: Row) -> None:
        tick = ui.checkbox(value=_ref(item) not in self._left_out).props("dense")
        tick.props["aria-label"] = item["item_id"]
        tick.on_value_change(lambda: self._choose(_ref(item), is_kept=bool(tick.value)))

    def _name(self, item: Row) -> None:
        ui.link(item["item_id"], self._visit.story_url(item))
        note(" · ".join(filter(None, (item["project_id"], item["package_id"]))))

    def _move(self, item: Row) -> None:
        painter = item["painter"] and self._say("route.painter", shop=item["painter"])
        ui.label(" · ".join(filter(None, (item["maker"], painter))))
        note(because(self._say, item["from"], item["because"]))

    async def _choose(self, item: ItemRef, *, is_kept: bool) -> None:
        left_out = self._left_out - {item} if is_kept else self._left_out | {item}
        self._left_out = left_out
        self._apply_button.disable()  # until the figures are those of the ticks
        rescue = self._visit.planner.rescue
        try:
            chosen = await asyncio.to_thread(rescue, self._shop, without=left_out)
        except YardloadError as error:
            self._visit.feedback.refused(error)
            await self._renew()
            return
        if left_out is not self._left_out or self._table.is_deleted:  # a later call draws its own
            return
        seen = (*ITEM, "family", "from", "to")
        if chosen.moves.join(self._whole.moves, on=seen, how="anti").height:
            self._visit.feedback.tell(self._say("frame.changed"))
            await self._renew()
        else:
            self._show(chosen)

    def _show(self, chosen: Rescue) -> None:
        say, self._chosen = self._say, chosen
        kept = {_ref(item): item for item in by_item(chosen.moves).iter_rows(named=True)}
        for ref, (expected, saved) in self._figures.items():
            item = kept.get(ref)
            expected.text = str(item["expected_after"]) if item else NOTHING
            saved.text = f"{item['days_saved']:,}" if item else NOTHING
        days = round(chosen.moves["days_saved"].sum())
        summary = "all_left_out" if not kept else "saves" if days > 0 else "summary"
        summary = "costs" if days < 0 else summary
        with self._summary.clear():
            with row():
                text = say(f"rescue.{summary}", items=len(kept), days=abs(days))
                ui.label(text).classes("grow marked")
                phrase = "rescue.apply_ticked" if self._left_out else "rescue.apply"
                self._apply_button = button(say(phrase, items=len(kept)), self._apply, is_main=True)
                self._apply_button.enabled = bool(kept)
            note(_routes(say, chosen.moves))

    async def _apply(self) -> None:
        say, visit, rescue = self._say, self._visit, self._chosen
        question = say("rescue.question", items=count_items(rescue.moves))
        text = f"{_routes(say, rescue.moves)}. {say('rescue.help')}"
        if await visit.feedback.confirm(question, text, say("button.move")):
            causes = by_item(rescue.moves)["from", "because"].unique().sort("from", "because")
            reason = say.some([because(say, *cause) for cause in causes.rows()], 3)
            await visit.change(lambda planner: planner.apply_rescue(rescue, reason), "rescue")


def because(say: Words, shop: str, code: str) -> str:
    """`code` is a rule against the shop, or else another reason to leave it."""
    if f"because.{code}" in say:
        return say(f"because.{code}", shop=shop)
    return say("because.rule", shop=shop, rule=say.term("rule", code))


def _ref(item: Row) -> ItemRef:
    return ItemRef(item["item_id"], item["project_id"], family=item["family"])


def _routes(say: Words, moves: pl.DataFrame) -> str:
    routes = moves.group_by("from", "to", is_painting=pl.col("family") == PAINT).len()
    texts = []
    for old, new, is_painting, count in routes.sort("is_painting", "from", "to").iter_rows():
        text = f"{old} → {new} ({count:,})"
        texts.append(say("route.painter", shop=text) if is_painting else text)
    return say.some(texts, 12)
