"""The panel beside the grid: what is selected, where it could go, and what that would do."""

import asyncio
from functools import partial

import polars as pl
from nicegui import ui

from yardload.api import ConflictError, ShopOption, YardloadError
from yardload.app.desk.effects import effects, expected, outcome
from yardload.app.desk.item_rows import as_seen
from yardload.app.desk.ordering import IS_DRAFT, order_buttons
from yardload.app.desk.story import show_story
from yardload.app.desk.visit import Visit
from yardload.app.desk.why import show_why
from yardload.app.desk.widgets import button, field, heading, note, row, shop_label
from yardload.tasks.report.views import Row
from yardload.tasks.report.words import amount, percent
from yardload.tasks.vocabulary.kinds import PAINT

# States that rule out a move, the one that is hardest to undo first.
_FIXED_STATES = ("shipped", "cancelled", "unallocated", "started")


class SelectionPanel:
    def __init__(self, visit: Visit, shops: list[Row]) -> None:
        self._visit, self._say = visit, visit.say
        self._shops = {shop["partner_id"]: shop for shop in shops}
        self._unit = shops[0]["work_unit"]
        self._rows = pl.DataFrame()
        self._to: str | None = None
        with ui.element("aside").classes("card stack"):
            self._summary = ui.element().classes("stack")
            self._options = ui.element().classes("options").props("role=radiogroup")
            # Made once, so that a reason outlives a change of selection or a refusal.
            with ui.element().classes("stack") as self._form:
                self._issued = note("")
                self._reason = field(
                    self._say("column.reason"), required=self._say("refused.reason")
                )
                self._reason.on("keydown.enter", self._move)
                self._save = button("", self._move, is_main=True)

    async def show(self, rows: pl.DataFrame) -> None:
        self._rows, self._form.visible = rows, False
        self._choose(None)
        self._options.clear()
        with self._summary.clear():
            if rows.is_empty():
                self._help()
                return
            self._describe(rows)
        obstacle, planner = self._obstacle(rows), self._visit.planner
        if not obstacle:
            try:
                options = await asyncio.to_thread(lambda: planner.preview(as_seen(rows)))
            except ConflictError:
                obstacle = self._say("frame.changed")
            except YardloadError as error:
                obstacle = self._say.message(error)
        if rows is not self._rows:  # the selection has moved on meanwhile
            return
        with self._options:
            if obstacle:
                ui.label(obstacle).classes("hint")
            else:
                self._offer(options)

    def _help(self) -> None:
        heading(self._say("selection.none"))
        for tip in ("select", "search", "reoptimize"):
            note(self._say(f"tip.{tip}"))

    def _describe(self, rows: pl.DataFrame) -> None:
        say, visit = self._say, self._visit
        heading(
            rows["item_id"][0] if rows.height == 1 else say("selection.many", items=rows.height)
        )
        shops = say.some(rows["partner_id"].drop_nulls().unique().sort().to_list(), 5)
        work = f"{amount(float(rows['work'].sum()))} {self._unit}"
        note(say("selection.at", work=work, shops=shops) if shops else work)
        with row().classes("small"):
            if rows.height == 1:
                button(say("why.title"), partial(show_why, visit, rows.row(0, named=True)))
                button(say("button.story"), partial(show_story, visit, rows.row(0, named=True)))
            self._buttons(rows.filter("is_open"))
        if rows.height == 1:
            self._other_stage(rows.row(0, named=True))

    def _other_stage(self, item: Row) -> None:
        """A link to the item at its painter, or at its maker."""
        if shop := item["painter_id"]:
            there = self._visit.url("items", family=PAINT, q=item["item_id"])
            ui.link(self._say("route.painter", shop=shop), there)
        elif shop := item["maker_id"]:
            ui.link(self._say("route.maker", shop=shop), self._visit.story_url(item))

    def _buttons(self, placed: pl.DataFrame) -> None:
        """Each acts on those of the items that it can act on."""
        say, visit = self._say, self._visit
        drafts = placed.filter(IS_DRAFT)
        loose, pinned = drafts.filter(~pl.col("is_pinned")), drafts.filter("is_pinned")
        if loose.height:
            button(say("button.pin"), partial(visit.change, lambda p: p.pin(as_seen(loose)), "pin"))
        if pinned.height:
            unpin = partial(visit.change, lambda p: p.unpin(as_seen(pinned)), "unpin")
            button(say("button.unpin"), unpin)
        order_buttons(visit, placed)

    def _obstacle(self, rows: pl.DataFrame) -> str:
        is_begun = (pl.col("state") == "on_hold") & pl.col("percent_done").is_not_null()
        rows = rows.with_columns(state=pl.when(is_begun).then(pl.lit("started")).otherwise("state"))
        for state in _FIXED_STATES:
            if fixed := rows.filter(state=state)["item_id"].to_list():
                return self._say(f"fixed.{state}", items=self._say.some(fixed, 3))
        if left := rows.filter("has_left_maker")["item_id"].to_list():
            return self._say("fixed.left", items=self._say.some(left, 3))
        return ""

    def _offer(self, options: tuple[ShopOption, ...]) -> None:
        if all(option.is_current for option in options):
            ui.label(self._say("fixed.no_other")).classes("hint")
            return
        note(self._say("selection.options"))
        for option in options:
            self._option(option)
        issued = self._rows.filter(state="issued").height
        self._issued.text = self._say("selection.issued", items=issued)
        self._issued.visible = issued > 0
        self._form.visible = True

    def _option(self, option: ShopOption) -> None:
        say, shop = self._say, option.partner_id
        with ui.element("button").classes("option").props("role=radio aria-checked=false") as line:
            line.props["data-shop"] = shop
            with row():
                ui.label(shop_label(self._shops[shop]) if shop in self._shops else shop).classes(
                    "grow"
                )
                ui.label(say("selection.here") if option.is_current else outcome(say, option))
            ui.label(expected(say, option))
            figures = {
                "peak_before": percent(option.peak_load_before),
                "peak_after": percent(option.peak_load_after),
                "urgent_before": percent(option.urgent_share_before),
                "urgent_after": percent(option.urgent_share_after),
            }
            note(say("selection.now" if option.is_current else "selection.effect", **figures))
            if option.is_current:
                line.props("aria-disabled=true")
            else:
                effects(say, option)
                line.on("click", partial(self._choose, shop), args=[])

    def _choose(self, shop: str | None) -> None:
        self._to = shop
        for line in self._options:
            if "data-shop" in line.props:
                line.props["aria-checked"] = str(line.props["data-shop"] == shop).lower()
        self._save.enabled = shop is not None
        phrase = "selection.move" if shop else "selection.choose"
        self._save.text = self._say(phrase, items=self._rows.height, shop=shop)
        if shop:
            self._reason.run_method("focus")
            self._reason.run_method("select")

    async def _move(self) -> None:
        rows, to, reason = self._rows, self._to, self._reason.value
        if to and self._reason.validate():
            await self._visit.change(
                lambda p: p.reassign(as_seen(rows), to, reason, recall=True), "move", shop=to
            )
