"""What it would take to have a package ready by a day, and a button that does it."""

import asyncio
from datetime import date
from functools import partial

import polars as pl
from nicegui import ui

from yardload.api import Remedy, YardloadError
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, date_field, heading, note, row, table
from yardload.app.remedies import chance, measures, obstacles, others, verdict

MOST_LOSSES = 10  # packages listed


class RemedyPanel:
    def __init__(self, visit: Visit, project_id: str, package_id: str) -> None:
        self._visit, self._say = visit, visit.say
        self._find = partial(visit.planner.remedy, package_id, project=project_id)
        self._asked = 0  # how often, so that only the latest answer is drawn
        with card():
            with row():
                heading(self._say("takes.title")).classes("lead")
                self._day = date_field(self._say("takes.by"))
                button(self._say("takes.ask"), self._ask)
            self._answer = ui.element().classes("stack remedy")

    async def reset(self) -> None:
        """An answer holds only until the plan is changed."""
        self._asked += 1
        with self._answer.clear():
            note(self._say("takes.help"))

    async def _ask(self) -> None:
        asked = self._asked = self._asked + 1
        with self._answer.clear(), row():
            ui.spinner()
            note(self._say("rescue.thinking"))
        try:
            by = date.fromisoformat(self._day.value) if self._day.value else None
            remedy = await asyncio.to_thread(self._find, by)
        except YardloadError as error:
            with self._answer.clear():
                ui.label(self._say.message(error)).classes("hint")
            return
        if asked == self._asked:
            with self._answer.clear():
                self._show(remedy)

    def _show(self, remedy: Remedy) -> None:
        say = self._say
        ui.label(verdict(say, remedy)).classes("marked" if remedy.is_enough else "bad")
        for line in obstacles(say, remedy):
            note(line)
        if not remedy.is_empty:
            with ui.element("ul"):
                for line in measures(say, remedy):
                    with ui.element("li"):
                        ui.label(line)
        ui.label(chance(say, remedy))
        if remedy.is_empty:
            return
        ui.label(others(say, remedy))
        self._losses(remedy.losses.filter(pl.col("days_lost") > 0))
        with row():
            button(say("takes.apply"), partial(self._apply, remedy), is_main=True)

    def _losses(self, losses: pl.DataFrame) -> None:
        if losses.is_empty():
            return
        say, dates = self._say, ("need_date", "expected_before", "expected_after")
        headers = [say(f"column.{name}") for name in ("package_id", *dates)]
        with ui.element().classes("stack moves"), table(headers) as add:
            for loss in losses.head(MOST_LOSSES).iter_rows(named=True):
                link = partial(ui.link, loss["package_id"], self._visit.package_url(loss))
                add(link, *(str(loss[name]) for name in dates))
        if losses.height > MOST_LOSSES:
            note(say("text.more", rest=losses.height - MOST_LOSSES))

    async def _apply(self, remedy: Remedy) -> None:
        say, named = self._say, {"package": remedy.package_id, "day": remedy.expected_after}
        question, text = say("takes.question", **named), say("takes.afterwards")
        if await self._visit.feedback.confirm(question, text, say("takes.apply")):
            reason = say("takes.reason", **named)
            await self._visit.change(lambda it: it.apply_remedy(remedy, reason), "remedy", **named)
