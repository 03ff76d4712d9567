"""What the shops have said: the one list of what needs an answer, and the way in for files."""

import asyncio
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from duckdb import DuckDBPyConnection
from nicegui import events, ui

from yardload.api import ShopQuestion
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, drop_zone, heading, note, row
from yardload.tasks.exchange.arrivals import MAIL, MOST_MAIL_BYTES, WORKBOOKS
from yardload.tasks.exchange.lists import reply_in_words
from yardload.tasks.exchange.questions import Verdict, needing_an_answer
from yardload.tasks.report.views import Row
from yardload.tasks.warehouse.tables import select

MOST_QUESTIONS = 50
MOST_REPLIES = 12
MOST_FILES = 200  # at a time


async def show_questions(visit: Visit) -> None:
    def read(db: DuckDBPyConnection) -> tuple[list[ShopQuestion], list[Row]]:
        replies = select(db, "from replies order by received_at desc limit ?", MOST_REPLIES)
        return needing_an_answer(db, visit.say), replies.to_dicts()

    with card():
        await visit.draw(read, lambda found: _draw(visit, *found), follows_shops=True)
        drop_zone(
            visit.say("answers.drop"),
            (*WORKBOOKS, MAIL),
            partial(_receive, visit),
            lambda: visit.feedback.warn(visit.say("refused.other"), visit.say("answers.unfit")),
            max_file_size=MOST_MAIL_BYTES,
            max_files=MOST_FILES,
        )


async def take_files(visit: Visit, paths: Sequence[Path]) -> None:
    """Let these replies count, and sum each up."""
    say, take = visit.say, visit.planner.take_replies
    replies = await visit.work(say("answers.reading"), lambda: asyncio.to_thread(take, paths))
    if replies is not None:
        visit.feedback.tell(" · ".join(_summary(visit, it) for it in replies.iter_rows(named=True)))


def _draw(visit: Visit, questions: list[ShopQuestion], replies: list[Row]) -> None:
    say, shown = visit.say, questions[:MOST_QUESTIONS]
    with row():
        title = say("answers.title" if questions else "answers.none", questions=len(questions))
        heading(title).classes("grow")
        # Whether two codes are one shop is never settled along with something else.
        if len(offers := [it for it in shown if it.kind in ("refusal", "late_promise")]) > 1:
            text = say("answers.accept_all", questions=len(offers))
            button(text, partial(_settle, visit, offers, "accepted"))
        if len(notes := [it for it in shown if not it.can_be_accepted]) > 1:
            text = say("answers.dismiss_all", questions=len(notes))
            button(text, partial(_settle, visit, notes, "dismissed"))
    for question in shown:
        with row().classes("question"):
            ui.label(question.text).classes("grow lines")
            _buttons(visit, question)
    if rest := len(questions) - len(shown):
        note(say("text.more", rest=rest))
    if replies:
        with ui.expansion(say("answers.replies")).props("dense"):
            for reply in replies:
                via = say.term("via", reply["via"])
                note(f"{reply['run_date']} {_summary(visit, reply)} ({via})")


def _buttons(visit: Visit, question: ShopQuestion) -> None:
    say = visit.say

    async def write() -> None:
        texts = say("answers.answer"), question.text, say("answers.text"), say("answers.answer")
        if text := await visit.feedback.ask(*texts):
            await _settle(visit, [question], "answered", text)

    with row().classes("small"):
        if question.item_id:
            ui.link(say("answers.story"), visit.story_url(vars(question)))
        if question.can_be_accepted:
            button(say("answers.accept"), partial(_settle, visit, [question], "accepted"))
        if question.partner_id and question.kind != "new_code":
            button(say("answers.answer"), write)
        button(say("answers.dismiss"), partial(_settle, visit, [question], "dismissed"))


async def _settle(
    visit: Visit, asked: list[ShopQuestion], verdict: Verdict, text: str = ""
) -> None:
    ids = [question.question_id for question in asked]
    await visit.change(lambda planner: planner.answer_shops(ids, verdict, text), "answer")


async def _receive(visit: Visit, upload: events.MultiUploadEventArguments) -> None:
    with TemporaryDirectory(prefix="yardload-") as folder:
        paths = []
        for number, file in enumerate(upload.files):
            name = "".join(c if c.isalnum() or c in " .()-" else "_" for c in file.name[-60:])
            paths.append(Path(folder, str(number), name.strip(" .") or "_"))
            await file.save(paths[-1])
        await take_files(visit, paths)


def _summary(visit: Visit, reply: Row) -> str:
    say = visit.say
    faults = f"; {say('answers.problems', n=len(reply['problems']))}" if reply["problems"] else ""
    return f"{reply['partner_id'] or reply['name']}: {reply_in_words(say, reply['counts'])}{faults}"
