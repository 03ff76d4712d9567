"""Messages read as English, and are translated by their ids."""

import ast
import pickle
import re
from datetime import date

import polars as pl
import pytest

from yardload.tasks.common.messages import Message, joined, restored, wording_of
from yardload.tasks.common.phrases import listed
from yardload.tasks.errors import UsageError
from yardload.tasks.ingest.problems import describe, problems_at, row_by_row
from yardload.tasks.report.words import Words, korean_messages

from support import message_ids
from support.message_ids import blanks

KOREAN = Words("ko")
# Here an id is passed on, or put together from blanks alone.
PASS_IDS_ON = {"tasks/common/messages.py", "tasks/decisions/items.py"}
MET_BY_PLANNERS = "api/|tasks/(decisions|exchange|ingest|onboarding|orders|study)/"


@pytest.fixture(scope="module")
def calls():
    return list(message_ids.calls())


@pytest.fixture(scope="module")
def made(calls):
    return list(message_ids.messages(calls))


def test_every_message_has_korean(made):
    """If this fails, add the ids that it lists to tasks/common/messages.po."""
    assert {file for file, id_, _ in made if id_ is None} <= PASS_IDS_ON
    worded = {id_ for _, id_, _ in made if id_ and re.search("[a-z]", re.sub("{.*?}", "", id_))}
    assert len(worded) > 400
    assert sorted(id_ for id_ in worded if not korean_messages().get(id_)) == []


def test_no_korean_is_left_over(made):
    assert korean_messages().keys() - {id_ for _, id_, _ in made} == set()


def test_the_values_and_both_languages_have_the_same_blanks(made):
    assert [id_ for _, id_, names in made if id_ and blanks(id_) != names] == []
    assert [id_ for id_, korean in korean_messages().items() if blanks(id_) != blanks(korean)] == []
    assert [id_ for _, id_, names in made if "id" in names] == []  # a wording keeps its id there


def test_no_refusal_is_raised_as_plain_text(calls):
    plain = [
        f"{file}:{node.lineno}"
        for file, called, node in calls
        if called in ("UsageError", "ConflictError", "YardBusyError")
        and re.match(MET_BY_PLANNERS, file)
        and isinstance(node.args[0], ast.Constant | ast.JoinedStr)
    ]
    assert plain == []


def test_a_message_is_still_translated_after_it_was_raised_pickled_or_stored():
    cause = Message("{unreadable} cannot be read", unreadable=listed(["a.csv", "b and c.csv"]))
    stop = Message("The night stops: {reason}.", reason=cause)
    message = joined("\n", [stop, Message("Nothing was changed.")])
    english = "The night stops: a.csv and b and c.csv cannot be read.\nNothing was changed."
    korean = (
        "야간 배정이 중단됩니다: a.csv, b and c.csv 파일을 읽을 수 없습니다.\n"
        "아무것도 바뀌지 않았습니다."
    )
    error = pickle.loads(pickle.dumps(UsageError(message)))
    assert str(error) == Words("en").message(error) == english
    assert KOREAN.message(error) == KOREAN.message(english, wording_of(message)) == korean


@pytest.mark.parametrize("text", ["no such shop", "Undoes change 3", "{0} {id.__class__}"])
def test_what_a_person_wrote_is_neither_translated_nor_filled_in(text):
    assert KOREAN.message(restored(text, wording_of(text))) == text
    assert KOREAN.message(Message("Edited in {file}", file=text)) == f"{text}에서 수정"


def test_a_stored_message_whose_id_has_gone_stays_english():
    wording = '{"id": "{shop} was once worded so", "shop": "A"}'
    assert KOREAN.message("A was once worded so", wording) == "A was once worded so"


def test_each_row_has_its_own_values():
    places = pl.DataFrame({"row": [3], "value": ['x: "y"; {z}'], "start": [date(2026, 3, 2)]})
    cause = row_by_row(
        "{cause} ({value})",
        cause=Message("the report is dated before {column}", column="cut"),
        value=pl.col("start"),
    )
    remedy = Message("correct the year")
    [line] = describe(problems_at(places, "error", file="a.csv", cause=cause, remedy=remedy))
    assert line == (
        """error: a.csv, row 3, value 'x: "y"; {z}': """
        "The report is dated before cut (2026-03-02); correct the year."
    )
    assert KOREAN.message(line) == (
        """오류: a.csv, 3행, 값 'x: "y"; {z}': """
        "보고일이 cut 날짜보다 빠릅니다(2026-03-02). 연도를 고치세요."
    )
