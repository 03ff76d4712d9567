"""The inbox: drop a file, see how it is read, correct that, and save."""

import asyncio
from collections.abc import Callable
from functools import partial
from pathlib import Path

import polars as pl
from nicegui import events, ui

from yardload.app.desk.answering import take_files
from yardload.app.desk.sheet_card import SheetCard
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, drop_zone, note, row, table
from yardload.tasks.exchange.dropped import is_reply
from yardload.tasks.ingest import limits
from yardload.tasks.ingest.problems import describe, errors_in
from yardload.tasks.onboarding.draft import Draft, Outlook
from yardload.tasks.onboarding.trial import file_of
from yardload.tasks.onboarding.uploads import SUFFIXES
from yardload.tasks.report.words import amount
from yardload.tasks.settings.editing import as_lines
from yardload.tasks.yard import Yard

MOST_FILES = 40
MOST_PROBLEMS = 12
MOST_UPLOADS = 1000  # at a time; the server takes no more in one request


async def show(visit: Visit) -> None:
    page = InputsPage(visit)
    ui.timer(0, page.act, once=True)  # the inbox may be slow to read, so the page comes first


class InputsPage:
    def __init__(self, visit: Visit) -> None:
        self._visit, self._say = visit, visit.say
        self._draft = Draft(Yard.open(visit.desk.root))
        self._file = visit.asked.get("file")
        ui.context.client.on_delete(self._draft.uploads.discard)
        with ui.element().classes("list-and-detail"):
            with ui.element().classes("stack"):
                self._drop_zone()
                self._side = ui.element().classes("stack")
            self._detail = ui.element().classes("stack")

    async def act(self, change: Callable[[], object] = lambda: None) -> bool:
        """Make a change to the draft, and show the inbox as it would then be read."""

        def change_and_look() -> Outlook:
            change()
            return self._draft.look(self._file)

        outlook = await self._visit.work(
            self._say("inputs.reading"), lambda: asyncio.to_thread(change_and_look)
        )
        if outlook:
            self._file = outlook.file
            with self._side.clear():
                self._next_step(outlook)
                self._files(outlook)
            with self._detail.clear():
                self._questions(outlook)
                self._file_in_detail(outlook)
        return bool(outlook)

    def _drop_zone(self) -> None:
        say = self._say

        def refuse() -> None:
            self._visit.feedback.warn(say("refused.other"), say("inputs.refused"))

        most = {"max_total_size": limits.FILE_BYTES, "max_files": MOST_UPLOADS}
        drop_zone(say("inputs.drop"), SUFFIXES, self._receive, refuse, **most)

    async def _receive(self, upload: events.MultiUploadEventArguments) -> None:
        async def store() -> list[str]:
            places = [self._draft.uploads.place_for(f.name, f.size()) for f in upload.files]
            for file, place in zip(upload.files, places, strict=True):
                await file.save(place)
            if self._visit.nights:  # a shop's reply needs no looking over, and no night
                are_replies = partial(is_reply, Yard.open(self._visit.desk.root))
                replies.extend(await asyncio.to_thread(list, filter(are_replies, places)))
            return [place.name for place in places if place not in replies]

        replies: list[Path] = []
        names = await self._visit.work(self._say("inputs.reading"), store)
        if replies:
            await take_files(self._visit, replies)
            for path in replies:
                path.unlink()
        if names:
            self._file = names[0]
            await self.act(partial(self._draft.take_proposal, names))

    def _next_step(self, outlook: Outlook) -> None:
        say, draft, intake = self._say, self._draft, outlook.intake
        kinds = {reading.kind for reading in intake.files if reading.rows}
        lacking = [] if "partners" in kinds else ["inputs.no_shops"]
        if not self._visit.nights and kinds.isdisjoint({"items", "drawing"}):
            lacking.append("inputs.no_items")
        with card(say("inputs.unsaved" if draft.is_unsaved else "inputs.next")):
            for stop in intake.stops:
                ui.label(say.message(stop)).classes("bad")
            for key in lacking:
                ui.label(say(key))
            if draft.is_unsaved:
                self._unsaved(outlook)
            elif not intake.stops and not lacking:
                ui.label(say("inputs.ready" if self._visit.nights else "inputs.ready_first"))
                if not self._visit.nights:
                    with row():
                        button(say("first.run"), self._run, is_main=True)

    def _unsaved(self, outlook: Outlook) -> None:
        say, draft = self._say, self._draft
        if names := [file.file for file in draft.uploads.waiting]:
            ui.label(say("inputs.will_add", files=say.some(names, 4)))
        if replaced := list(filter(draft.uploads.replaces, names)):
            ui.label(say("inputs.will_replace", files=say.some(replaced, 4))).classes("hint")
        if draft.changes:
            note(say("inputs.will_write"))
            ui.label("\n".join(as_lines(draft.changes))).classes("lines settings")
        if outlook.others_affected:
            ui.label(say("inputs.affects", files=say.some(outlook.others_affected))).classes("bad")
        with row():
            button(say("button.save"), partial(self._save, outlook), is_main=True)
            button(say("inputs.discard"), partial(self.act, draft.discard))

    async def _save(self, outlook: Outlook) -> None:
        say, feedback = self._say, self._visit.feedback
        texts = say("inputs.save_anyway"), say("inputs.would_stop"), say("button.save")
        is_meant = not outlook.intake.stops or await feedback.confirm(*texts)
        if is_meant and await self.act(self._draft.save):
            feedback.tell(say("inputs.saved"))

    async def _run(self) -> None:
        visit = self._visit
        if await visit.work(self._say("busy.night"), lambda: asyncio.to_thread(visit.planner.run)):
            ui.navigate.to(visit.url("overview"))

    def _files(self, outlook: Outlook) -> None:
        say, intake = self._say, outlook.intake
        if not outlook.files:
            return
        errors = set(map(file_of, errors_in(intake.problems)["file"]))
        # Drawings and nightly files pile up; those that need a look come first, then the newest.
        ranked = sorted(outlook.files, key=lambda name: (name == outlook.file, name in errors))
        shown = set(ranked[-MOST_FILES:])
        headers = [say("inputs.file"), say("inputs.kind"), say("inputs.rows")]
        with card(), table(headers, texts=(0, 1)) as add:
            for name in (name for name in outlook.files if name in shown):
                read = next((r for r in intake.files if file_of(r.file) == name and r.kind), None)
                line = add(
                    name,
                    say.term("input_kind", read.kind if read else "ignore"),
                    f"{read.rows:,}" if read and read.rows is not None else "",
                )
                line.classes("pick chosen" if name == outlook.file else "pick")
                line.classes("bad" if name in errors else "")
                line.on("click", partial(self._choose, name))
        if rest := len(outlook.files) - len(shown):
            note(say("inputs.more_files", files=rest))

    async def _choose(self, name: str) -> None:
        self._file = name
        await self.act()

    def _questions(self, outlook: Outlook) -> None:
        say = self._say
        for question in outlook.intake.questions[:MOST_PROBLEMS]:
            with card(say("inputs.question", file=question.file)):
                ui.label(f"{say.message(question.doubt)}. {say('inputs.if_yes')}")
                for effect in question.effects:
                    ui.label(say.message(effect)).classes("bad")
                with row():
                    yes, no = (partial(self._draft.answer, question, a) for a in ("yes", "no"))
                    button(say("inputs.yes"), partial(self.act, yes))
                    button(say("inputs.no"), partial(self.act, no))

    def _file_in_detail(self, outlook: Outlook) -> None:
        say, name = self._say, outlook.file
        if not name or not outlook.view:
            with card(say("page.inputs")):
                ui.label(say("inputs.help"))
            return
        with card(name):
            self._totals(outlook.view.totals)
            for reading in outlook.intake.files:
                if file_of(reading.file) == name and reading.header_row is None:
                    note(f"{reading.file}: {say.message(reading.note)}")
            self._problems(outlook, name)
            if outlook.proposal.files:
                with row().classes("hint"):
                    ui.label(say("inputs.proposal")).classes("grow")
                    take = partial(self._draft.take_proposal, [name])
                    button(say("inputs.take_proposal"), partial(self.act, take))
        for view in outlook.view.sheets:
            SheetCard(say, self._draft, view, self.act).draw()

    def _totals(self, totals: pl.DataFrame) -> None:
        say = self._say
        for total in totals.iter_rows(named=True):
            shown = {"family": say.term("family", total["family"]), "work": amount(total["work"])}
            ui.label(say("inputs.totals", **total | shown)).classes("totals")
            if total["unmeasured"]:
                ui.label(say("inputs.unmeasured", items=total["unmeasured"])).classes("bad")

    def _problems(self, outlook: Outlook, name: str) -> None:
        problems = outlook.intake.problems
        titles = [title for title in problems["file"].unique() if file_of(title) == name]
        own = problems.filter(pl.col("file").is_in(titles)).sort("severity", maintain_order=True)
        # A few of each sort say more than the first dozen, which are often all alike.
        shown = own.group_by("severity", "column", "remedy", maintain_order=True).head(2)
        lines = describe(shown.head(MOST_PROBLEMS))
        for line in lines:
            ui.label(self._say.message(line)).classes("bad" if line.startswith("error") else "note")
        if rest := own.height - len(lines):
            note(self._say("inputs.more_problems", problems=rest))
