"""The open items of all nights: find them on the left, see and change them on the right."""

import asyncio
from contextlib import suppress
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection
from nicegui import background_tasks, ui

from yardload.app.desk.grid import MOST_ROWS, ItemGrid
from yardload.app.desk.item_rows import VIEWS, narrowed, read_items
from yardload.app.desk.selection import SelectionPanel
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, choice, date_field, field, note, row, shop_label
from yardload.tasks.decisions.published import Published
from yardload.tasks.report.views import Row
from yardload.tasks.report.words import amount
from yardload.tasks.yard import Yard


async def show(visit: Visit) -> None:
    page = ItemsPage(visit, await visit.read(visit.shops))
    # Waiting for the browser sends it the page, so it sets up the grid while the items are read.
    await asyncio.gather(ui.context.client.connected(), visit.follow(page.reload))


class ItemsPage:
    def __init__(self, visit: Visit, shops: list[Row]) -> None:
        self._visit, self._unit = visit, shops[0]["work_unit"]
        self._items = pl.DataFrame()
        with ui.element().classes("items"):
            with ui.element().classes("stack"):
                self._filters({shop["partner_id"]: shop_label(shop) for shop in shops})
                self._grid = ItemGrid(visit.say, visit.night, lambda rows: self._panel.show(rows))
                self._count = note("").classes("count")
            self._panel = SelectionPanel(visit, shops)

    async def reload(self) -> None:
        visit = self._visit
        self._items = await visit.read(lambda db: read_items(db, visit.night, visit.family))
        counts = self._items.select(**{name: test.sum() for name, test in VIEWS.items()})
        self._view.set_options(
            {name: f"{visit.say(f'view.{name}')} ({counts[name].item():,})" for name in VIEWS}
        )
        await self._narrow()
        background_tasks.create(visit.read(self._prepare_previews))

    def _prepare_previews(self, db: DuckDBPyConnection) -> None:
        """Load the plan before the first click asks for it."""
        visit = self._visit
        Published(db, Yard.open(visit.desk.root)).plan_around(visit.family, self._items.clear())

    def _filters(self, shops: dict[str, str]) -> None:
        say, asked = self._visit.say, self._visit.asked
        usual = "everything" if self._visit.is_latest else "plan"
        view = asked["show"] if asked.get("show") in VIEWS else usual
        shop = asked["shop"] if asked.get("shop") in shops else ""
        with row().classes("filters"):
            self._search = field(say("items.search"), asked.get("q", ""))
            self._search.props("debounce=250 clearable")
            self._search.classes("grow").props["placeholder"] = say("items.search_hint")
            self._view = choice(
                say("items.show"), {name: say(f"view.{name}") for name in VIEWS}, view
            )
            self._shop = choice(
                say("column.partner_id"), {"": say("items.all_shops")} | shops, shop
            )
            self._day = date_field(say("items.day"), asked.get("day", ""))
            if self._visit.is_latest:
                reoptimize = button(say("button.reoptimize"), self._visit.reoptimize)
                reoptimize.tooltip(say("items.reoptimize_help"))
        for control in (self._search, self._view, self._shop, self._day):
            control.on_value_change(self._narrow)

    async def _narrow(self) -> None:
        day = None
        with suppress(ValueError):
            day = date.fromisoformat(self._day.value)
        search = self._search.value or ""
        rows = narrowed(self._items, self._view.value, self._shop.value, day, search)
        self._grid.show(rows)
        self._count.text = self._visit.say(
            "items.too_many" if rows.height > MOST_ROWS else "items.count",
            items=rows.height,
            work=amount(float(rows["work"].sum())),
            unit=self._unit,
            most=MOST_ROWS,
        )
        await self._panel.show(rows.clear())
