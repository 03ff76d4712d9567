"""A night and family at a glance, with what needs attention first."""

from datetime import date
from functools import partial

from duckdb import DuckDBPyConnection
from nicegui import ui

from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, choice, heading, markup, note, row, shop_label
from yardload.tasks.publish.outputs import REPORT
from yardload.tasks.report.attention import Concern, concerns
from yardload.tasks.report.charts import slot_chart
from yardload.tasks.report.deliveries import headline, outlook_of
from yardload.tasks.report.views import FamilyView, Row, family_view

EXAMPLES = 50
# The page on which each kind of concern is dealt with.
REMEDIES = {
    **dict.fromkeys(("unallocated", "overload", "overdue"), "items"),
    **dict.fromkeys(("closed_shop", "stalled", "refused", "cannot_make"), "rescue"),
    **dict.fromkeys(("not_issued", "order_changed"), "orders"),
    "input_error": "inputs",
}


async def show(visit: Visit) -> None:
    def read(db: DuckDBPyConnection) -> tuple[list[Concern], Row, FamilyView]:
        found = concerns(db, visit.say, visit.night, EXAMPLES)
        return found, outlook_of(db, visit.night), family_view(db, visit.night, visit.family)

    await visit.draw(read, lambda found: _draw(visit, *found))
    await visit.await_moves()


def _draw(visit: Visit, found: list[Concern], outlook: Row, view: FamilyView) -> None:
    say, parts = visit.say, visit.parts

    def items_of(shop: str, day: date | None) -> str:
        if day:
            return visit.url("items", shop=shop, day=day, show="everything")
        return visit.url("shops", shop=shop)

    _attention(visit, found)
    if told := headline(say, outlook):
        with card(), row():
            heading(say("title.deliveries"))
            ui.label(told).classes("grow")
            ui.link(say("text.show"), visit.url("packages"))
    markup(parts.tiles(view))
    with card():
        with row():
            heading(say("title.heat_map")).classes("grow")
            note(say("overview.heat_map_help"))
        markup(parts.heat_map(view, 1280, items_of))
    _slots(visit, view)
    with ui.element().classes("pair"):
        with card(say("title.urgency_mix")):
            markup(parts.urgency_mix(view))
        with card(say("title.comparison")):
            markup(parts.comparison(view))
    with card(say("title.shops")):
        markup(parts.shop_table(view))


def _attention(visit: Visit, found: list[Concern]) -> None:
    say = visit.say
    links = {
        each.kind: visit.url(page, family=each.family, show=each.kind if page == "items" else None)
        for each in found
        if (page := REMEDIES.get(each.kind))
    }
    with card():
        with row():
            heading(say("title.attention")).classes("grow")
            ui.link(say("orders.report"), visit.file_url(REPORT), new_tab=True)
            if visit.is_latest:
                button(say("overview.rerun"), partial(_run_again, visit))
        markup(visit.parts.attention(found, links))


def _slots(visit: Visit, view: FamilyView) -> None:
    shops = {shop["partner_id"]: shop for shop in view.shops}
    fullest = max(shops, key=lambda name: (shops[name]["items"] > 0, shops[name]["peak_load"] or 0))

    def chart(name: str) -> None:
        with place.clear():
            markup(slot_chart(visit.say, shops[name], view.loads[name], 1280, 220))

    with card():
        with row():
            heading(visit.say("title.slots", unit=view.unit)).classes("grow")
            labels = {name: shop_label(shop) for name, shop in shops.items()}
            chosen = choice(visit.say("column.partner_id"), labels, fullest).classes("wide")
            chosen.on_value_change(lambda: chart(chosen.value))
        place = ui.element()
        markup(visit.parts.slot_legend())
    chart(fullest)


async def _run_again(visit: Visit) -> None:
    say = visit.say
    question = say("overview.rerun_title", night=visit.night)
    if await visit.feedback.confirm(question, say("overview.rerun_help"), say("button.run")):
        await visit.run_night(visit.night)
