"""How a page answers and asks: a wait, a notice, a refusal, a question."""

from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date

from nicegui import ui

from yardload.api import ConflictError, YardBusyError
from yardload.app.desk.widgets import button, date_field, field, heading, note, row
from yardload.tasks.report.words import Words

NOTICE_SECONDS = 30


@dataclass(frozen=True)
class Dated:
    day: date | None
    reason: str


class Feedback:
    def __init__(self, say: Words) -> None:
        self._say = say
        # Whatever was clicked may be redrawn before the answer comes, so answers hang from here.
        self.root = ui.element()
        with self.root:
            self._notice = ui.element()
            with ui.element().classes("busy").set_visibility(False) as self._veil, row():
                ui.icon("hourglass_top", size="md")
                self._doing = ui.label()

    @property
    def is_busy(self) -> bool:
        return bool(self._veil.visible)

    @contextmanager
    def busy(self, doing: str) -> Iterator[None]:
        self._notice.clear()
        self._doing.text = doing
        self._veil.visible = True
        try:
            yield
        finally:
            self._veil.visible = False

    def tell(self, text: str, undo: Callable[[], Awaitable[None]] | None = None) -> None:
        with self._notice.clear(), row().classes("notice").props("role=status"):
            ui.label(text)
            if undo:
                ui.button(self._say("button.undo"), on_click=undo, color=None).props("flat no-caps")
            close = ui.button(icon="close", on_click=self._notice.clear, color=None)
            close.props("flat dense").props["aria-label"] = self._say("button.close")
            ui.timer(NOTICE_SECONDS, self._notice.clear, once=True)

    def refused(self, error: Exception) -> None:
        kinds: dict[type, str] = {ConflictError: "conflict", YardBusyError: "busy"}
        self.warn(self._say(f"refused.{kinds.get(type(error), 'other')}"), str(error))

    def warn(self, title: str, text: str) -> None:
        if not self.root.is_deleted:
            with self.dialog(title) as dialog:
                ui.label(self._say.message(text)).classes("lines")
                with row().classes("end"):
                    button(self._say("button.close"), dialog.close)

    @contextmanager
    def dialog(self, title: str) -> Iterator[ui.dialog]:
        with self.root, ui.dialog(value=True) as dialog, ui.element().classes("card dialog stack"):
            heading(title)
            yield dialog
        dialog.on("hide", dialog.delete)

    async def confirm(self, title: str, text: str, verb: str) -> bool:
        with self.dialog(title) as dialog:
            ui.label(text)
            self.answers(dialog, verb, lambda: dialog.submit(True))
        return bool(await dialog)

    async def ask(
        self, title: str, text: str, label: str, verb: str, value: str = ""
    ) -> str | None:
        """A line of text that may not be empty, or None if the visitor cancels."""

        def submit() -> None:
            if answer.validate():
                dialog.submit(answer.value.strip())

        with self.dialog(title) as dialog:
            note(text)
            answer = field(label, value, required=self._say("refused.empty")).props("autofocus")
            answer.on("keydown.enter", submit)
            self.answers(dialog, verb, submit)
        result: str | None = await dialog
        return result

    async def ask_day(
        self,
        title: str,
        text: str,
        label: str,
        verb: str,
        day: date | None = None,
        *,
        needs_reason: bool = False,
    ) -> Dated | None:
        """A day and a reason, or None if the visitor cancels.

        The day must be filled in, unless it is the reason that is needed.
        """

        def submit() -> None:
            if when.validate() and why.validate():
                chosen = date.fromisoformat(when.value) if when.value else None
                dialog.submit(Dated(chosen, why.value.strip()))

        empty = self._say("refused.empty")
        with self.dialog(title) as dialog:
            note(text)
            when = date_field(label, str(day or ""), required="" if needs_reason else empty)
            why = field(self._say("column.reason"), required=empty if needs_reason else "")
            (why if needs_reason else when).props("autofocus")
            for box in (when, why):
                box.on("keydown.enter", submit)
            self.answers(dialog, verb, submit)
        result: Dated | None = await dialog
        return result

    def answers(self, dialog: ui.dialog, verb: str, submit: Callable[[], None]) -> None:
        with row().classes("end"):
            button(self._say("button.cancel"), dialog.close)
            button(verb, submit, is_main=True)
