"""The planner's answers to what the shops have asked."""

from collections.abc import Sequence
from typing import get_args

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.decisions.editing import Edit
from yardload.tasks.decisions.setbacks import refuse_jobs
from yardload.tasks.errors import ConflictError, UsageError
from yardload.tasks.exchange.questions import Verdict
from yardload.tasks.outlook.yard import JOB
from yardload.tasks.warehouse.runs import now
from yardload.tasks.warehouse.tables import append, as_table, select


def answer(edit: Edit, question_ids: Sequence[str], verdict: Verdict, text: str) -> None:
    """To accept a refusal moves the job. To dismiss one leaves the job with the shop."""
    if verdict not in get_args(Verdict):
        raise UsageError(
            Message(
                "A question is {verdicts}, and not {verdict}.",
                verdicts=listed(get_args(Verdict)),
                verdict=verdict,
            )
        )
    if verdict == "answered" and not text.strip():
        raise UsageError(Message("Write the answer that the shop is to see."))
    asked = select(edit.db, "from questions").filter(pl.col("question_id").is_in(question_ids))
    if gone := sorted({*question_ids} - {*asked["question_id"]}):
        raise ConflictError(
            Message("There is no open question {gone}. Nothing was saved.", gone=listed(gone))
        )
    if asked.is_empty():
        return
    said = {"verdict": verdict, "answer": text.strip(), "who": edit.who, "answered_at": now()}
    append(edit.db, "answers", asked.drop("family", "since", "due_date", "wording"), **said)
    edit.wrote("answers")
    edit.nights.add(edit.latest)
    refusals = asked.filter(kind="refusal")
    if refusals.height and verdict == "accepted":
        refuse_jobs(edit, refusals.select(JOB), text.strip() or Message("The shop refused it"))
    elif refusals.height and verdict == "dismissed":
        with as_table(edit.db, "dismissed", refusals):
            edit.run("decisions/dismiss_refusals")
        edit.wrote("refusals")
