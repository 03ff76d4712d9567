"""What a move would do, in words."""

from nicegui import ui

from yardload.api import ShopOption
from yardload.tasks.report.words import Words

NOISE = 1e-12  # a smaller change in cost is rounding


def outcome(say: Words, option: ShopOption) -> str:
    """In days late over all shops, so that any two options can be compared."""
    days, items = option.days_late_change, option.late_items_change
    if not (days or items):
        return say("effect.same")
    return say("effect.late", days=days, items=items)


def expected(say: Words, option: ShopOption) -> str:
    """When the last of the items would be ready, and with which painter if that would change."""
    phrase = "effect.repainted" if option.painter_id else "effect.expected"
    return say(phrase, day=option.expected_date, shop=option.painter_id)


def effects(say: Words, option: ShopOption) -> None:
    changes = {
        "risk": option.late_change,
        "load": option.load_change,
        "urgency": option.urgency_change,
        "slots": option.slots_change,
    }
    with ui.element().classes("effects"):
        for name, change in changes.items():
            if abs(change) > NOISE:
                way = "worse" if change > 0 else "better"
                ui.label(say(f"effect.{name}_{way}")).classes(f"{name}-{way} {way}")
        for rule in option.breaks:
            ui.label(say.term("breaks", rule)).classes("bad")
