"""Messages are written in English, and shown in Korean to those who read Korean."""

import ast
import re
from importlib.resources import files
from pathlib import Path

import pytest

from yardload.tasks.common.translating import catalogue, translated

SAYS = {"problem", "problems_at", "report", "warn", "Reading", "Doubtful"}


def wordings(path):
    """The texts that become a cause, a remedy or a reason, each as its fixed pieces."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Call):
            called = getattr(node.func, "attr", getattr(node.func, "id", ""))
            is_said = called in SAYS or called.endswith(("UnreadableError", "BadValueError"))
            values = [*node.args, *(each.value for each in node.keywords)] if is_said else []
        else:
            is_said = isinstance(node, ast.Assign) and re.search(
                "cause|remedy", ast.unparse(node.targets[0])
            )
            values = [node.value] if is_said else []
        while values:
            match values.pop():
                case ast.Constant(str(text)):
                    yield text.split("{}")
                case ast.JoinedStr(parts):
                    yield [part.value for part in parts if isinstance(part, ast.Constant)]
                case ast.Tuple(inner) | ast.Call(func=ast.Attribute(attr="format"), args=inner):
                    values += inner
                case ast.IfExp(body=one, orelse=other):
                    values += [one, other]


def test_every_problem_with_the_inputs_has_korean():
    """If this fails, add the wordings that it lists to tasks/common/korean/inputs.toml."""
    entries = "\n".join(catalogue())
    said = [
        pieces
        for path in Path(str(files("yardload.tasks.ingest"))).rglob("*.py")
        for pieces in wordings(path)
        if len(re.findall(r"\b[a-z]+\b", " ".join(pieces))) > 2
    ]
    assert len(said) > 150
    words = [re.findall("[a-z]{2,}", re.sub("{.*}", "", " ".join(each))) for each in said]
    lacking = [
        "{}".join(pieces)
        for pieces, each in zip(said, words, strict=True)
        if not re.search(".*".join(each), entries)
    ]
    assert lacking == []


def test_every_entry_is_the_one_that_its_own_wording_finds():
    for english, korean in catalogue().items():
        parts = [f"7{n}" if b else f"<{n}>" for n, b in enumerate(re.findall("{(n?)}", english))]
        filled = re.sub(r":(t|list)\}", "}", korean).format(*parts)
        assert translated(english.replace("{n}", "{}").format(*parts), "ko") == filled


@pytest.mark.parametrize(
    ("english", "korean"),
    [
        (
            "error: a.csv, row 3, column Due: plan, value 'x: y; z': This is not a date; "
            "write it with its year, as 2026-03-02.",
            "오류: a.csv, 3행, Due: plan 열, 값 'x: y; z': 날짜가 아닙니다. "
            "2026-03-02처럼 연도와 함께 쓰세요.",
        ),
        (
            "This is a duplicate of row 2; remove it; it counts once.",
            "2행과 중복됩니다. 한 번만 반영되니 지우세요.",
        ),
        (
            "The night stops: a.csv and b.csv cannot be read.\nNothing was changed.",
            "야간 배정이 중단됩니다: a.csv, b.csv 파일을 읽을 수 없습니다.\n"
            "아무것도 바뀌지 않았습니다.",
        ),
        ("Correct the year.", "연도를 고치세요."),
        ("Keep one file of {0} in the inbox", "inbox에 {0} 파일은 하나만 두세요"),
    ],
)
def test_a_message_is_translated_around_what_the_user_wrote(english, korean):
    assert translated(english, "ko") == korean
    assert translated(english, "en") == english


def test_what_has_no_entry_stays_english():
    assert translated("Pipes and tubes; odd.", "ko") == "Pipes and tubes; odd."
    assert translated("No such shop; ask Kim.", "ko") == "없는 협력사입니다. ask Kim."
