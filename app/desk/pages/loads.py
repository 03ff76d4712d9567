"""A night's plan for one family, in the paper's terms: loads, slots, spreads and slot filling."""

from datetime import date
from functools import partial

from nicegui import ui

from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import card, choice, heading, markup, note, row, shop_label
from yardload.tasks.report.charts import slot_chart
from yardload.tasks.report.views import FamilyView, family_view


async def show(visit: Visit) -> None:
    read = partial(family_view, night=visit.night, family=visit.family)
    await visit.draw(read, partial(_draw, visit))


def _draw(visit: Visit, view: FamilyView) -> None:
    say, parts = visit.say, visit.parts

    def items_of(shop: str, day: date | None) -> str:
        if day:
            return visit.url("items", shop=shop, day=day, show="everything")
        return visit.url("shops", shop=shop)

    markup(parts.tiles(view))
    _slots(visit, view)
    with card():
        with row():
            heading(say("title.heat_map")).classes("grow")
            note(say("overview.heat_map_help"))
        markup(parts.heat_map(view, 1280, items_of)).classes("sideways wide")
    with ui.element().classes("pair"):
        with card(say("title.urgency_mix")):
            markup(parts.urgency_mix(view))
        with card(say("title.comparison")):
            markup(parts.comparison(view))
    with card(say("title.shops")):
        markup(parts.shop_table(view))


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
        place = ui.element().classes("sideways wide")
        markup(visit.parts.slot_legend())
    chart(fullest)
