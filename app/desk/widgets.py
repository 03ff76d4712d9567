"""The pieces that pages are made of; desk.css styles them. They show text as text."""

from collections.abc import Awaitable, Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from markupsafe import Markup, escape
from nicegui import events, ui

_FIELD = "dense outlined hide-bottom-space stack-label"
# Quasar asks for files only at its small button; here the whole zone does.
_OPEN_CHOOSER = "e => e.target.closest('.q-btn') || e.currentTarget.querySelector('input').click()"


def row() -> ui.element:
    return ui.element().classes("across")


def heading(text: str) -> ui.label:
    return ui.label(text).classes("heading").props("role=heading aria-level=2")


def note(text: str) -> ui.label:
    return ui.label(text).classes("note")


def card(title: str = "") -> ui.element:
    with ui.element("section").classes("card stack") as section:
        if title:
            heading(title)
    return section


def markup(html: Markup) -> ui.html:
    """A part of the report. Anything but `Markup` is escaped."""
    return ui.html(str(escape(html)), sanitize=False)


def button(text: str, on_click: Callable[[], Any], *, is_main: bool = False) -> ui.button:
    style = "unelevated" if is_main else "outline"
    return ui.button(text, on_click=lambda: on_click()).props(f"no-caps no-wrap {style}")


def field(label: str, value: str = "", *, required: str = "") -> ui.input:
    """`required` is what to say if it is left empty."""
    rules = {required: lambda text: bool(text.strip())} if required else None
    return ui.input(label, value=value, validation=rules).props(_FIELD).without_auto_validation()


def date_field(label: str, value: str = "", *, required: str = "") -> ui.input:
    # Without a last day, a browser lets a year have six digits.
    return field(label, value, required=required).props("type=date max=9999-12-31")


def number_field(label: str, value: float | None, suffix: str | None = None) -> ui.number:
    return ui.number(label, value=value, suffix=suffix).props(_FIELD)


def choice(label: str | None, options: Mapping[str, str], value: Any, **more: Any) -> ui.select:
    return ui.select(dict(options), label=label, value=value, **more).props(
        f"{_FIELD} options-dense"
    )


def drop_zone(
    label: str,
    suffixes: Sequence[str],
    receive: Callable[[events.MultiUploadEventArguments], Awaitable[None]],
    refuse: Callable[[], None],
    **limits: Any,
) -> None:
    async def take(upload: events.MultiUploadEventArguments) -> None:
        zone.reset()
        await receive(upload)

    with ui.element().classes("drop"):
        handlers: dict[str, Any] = {"on_multi_upload": take, "on_rejected": refuse}
        zone = ui.upload(label=label, multiple=True, auto_upload=True, **handlers, **limits)
        zone.props(f"flat accept={','.join(suffixes)}").on("click", js_handler=_OPEN_CHOOSER)


@contextmanager
def table(
    headers: Sequence[str], texts: Sequence[int] = (0,)
) -> Iterator[Callable[..., ui.element]]:
    """Yields a function that adds a row. A cell is text, or a function that draws it.

    The columns `texts` are set to the left, the others as figures.
    """

    def add(*cells: str | Callable[[], Any], tag: str = "td") -> ui.element:
        with ui.element("tr") as line:
            for place, cell in enumerate(cells):
                with ui.element(tag).classes("text" if place in texts else ""):
                    if isinstance(cell, str):
                        ui.label(cell)
                    else:
                        cell()
        return line

    with ui.element("table"):
        add(*headers, tag="th")
        yield add


def shop_label(shop: Mapping[str, Any]) -> str:
    return " · ".join(filter(None, (shop["partner_id"], shop["name"])))
