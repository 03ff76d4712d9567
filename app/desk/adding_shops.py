"""The form with which a shop is added."""

import asyncio

from nicegui import ui

from yardload.app.desk.desk import words_in
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, choice, field, note, number_field, row
from yardload.tasks.onboarding.new_shops import add_shop
from yardload.tasks.report.words import LANGUAGES
from yardload.tasks.yard import Yard


def offer_to_add(visit: Visit, work_unit: str) -> None:
    say = visit.say

    def add() -> bool:
        partner = {name: box.value for name, box in boxes.items()} | {"family": visit.family}
        limits = {name: box.value for name, box in abilities.items()}
        add_shop(Yard.open(visit.desk.root), partner, limits)
        return True

    async def save() -> None:
        if code.validate() and await visit.work(say("busy.saving"), lambda: asyncio.to_thread(add)):
            dialog.close()
            visit.feedback.tell(say("new_shop.done", shop=code.value))

    with visit.feedback.dialog(say("new_shop.title")) as dialog:
        note(say("new_shop.help", family=say.term("family", visit.family)))
        with ui.element().classes("pair"):
            code = field(say("new_shop.code"), required=say("refused.empty"))
            languages: dict[str, str] = {it: words_in(it)("frame.language") for it in LANGUAGES}
            boxes: dict[str, ui.input | ui.number | ui.select] = {
                "partner_id": code,
                "name": field(say("new_shop.name")),
                "capacity_per_day": number_field(say("new_shop.capacity"), None, work_unit),
                "email": field(say("new_shop.email")),
                "language": choice(say("new_shop.language"), languages, say.language),
            }
            abilities = {name: field(say(f"new_shop.{name}")) for name in ("material", "max_size")}
        with row().classes("end"):
            button(say("button.cancel"), dialog.close)
            button(say("button.save"), save, is_main=True)
