"""The phrases of the desk, the report, the commands and the portal are whole in both languages."""

import re
from collections import Counter
from importlib.resources import files
from pathlib import Path

import pytest

from yardload import sql
from yardload.app.desk.desk import words_in
from yardload.tasks.decisions.explaining import RULES
from yardload.tasks.outlook.causes import CAUSES
from yardload.tasks.placing.warnings import PLAN_WARNINGS
from yardload.tasks.report.words import catalogue

from support.message_ids import blanks, sources

PACKAGES = ("yardload.tasks.report", "yardload.app.desk", "yardload.app.cli", "yardload.app.portal")
ENTRIES = [entry for package in PACKAGES for entry in catalogue(package, "phrases.po")]
PHRASES = {key for key, _, _ in ENTRIES}


@pytest.fixture(scope="module")
def source():
    return "".join(text for suffix in (".py", ".html") for _, text in sources(suffix))


def test_every_phrase_has_korean():
    assert [key for key, _, korean in ENTRIES if not korean] == []


def test_both_languages_fill_in_the_same_blanks():
    # A case's English is the stored sentence, where the Korean is made from the record.
    differing = [
        key
        for key, english, korean in ENTRIES
        if blanks(english) != blanks(korean) and not key.startswith("case.")
    ]
    assert differing == []


@pytest.mark.parametrize("package", PACKAGES[1:])
def test_no_id_has_two_phrases(package):
    entries = catalogue(PACKAGES[0], "phrases.po") + catalogue(package, "phrases.po")
    keys = Counter(key for key, _, _ in entries)
    assert [key for key, count in keys.items() if count > 1] == []


def test_every_phrase_that_the_code_names_exists(source):
    named = set(re.findall(r"""say\(\s*["']([a-z_]+\.\w+)["']""", source))
    groups = "|".join({key.partition(".")[0] for key in PHRASES})
    for package in PACKAGES[:2]:  # there an id is often passed on before it is said
        for path in Path(str(files(package))).rglob("*"):
            text = path.read_text("utf-8") if path.suffix in (".py", ".html") else ""
            named.update(re.findall(rf"""["']((?:{groups})\.(?!html|css|po\b)\w+)["']""", text))
    assert len(named) > 100
    assert named - PHRASES == set()


def test_no_phrase_is_left_over(source):
    """A group whose ids the code puts together, or looks up by a stored code, cannot be judged."""
    by_code = re.findall(r"""(?:terms?|legend|_phrase)\((?:say, )?["'](\w+)["']""", source)
    by_code += ["decided_by", "slot_round", "stage", "flag", "joint", "location"]  # by column
    put_together = re.findall(r"""["'](\w+\.\w*)(?:\{|["'] *[~+])""", source)
    open_ended = (*(f"{group}." for group in by_code), *put_together)
    named = set(re.findall(r"""["'](\w+\.\w+)["']""", source))
    assert sorted(key for key in PHRASES - named if not key.startswith(open_ended)) == []


def test_every_kind_of_warning_and_every_rule_has_words():
    files = ("night/warnings", "orders/alarms", "orders/news")
    lines = re.findall(r".* as kind,", "".join(map(sql.read, files)))
    kinds = {*re.findall(r"'(\w+)'", "".join(lines)), *PLAN_WARNINGS, "missed_nights", "stalled"}
    assert {"withdrawn", "stale_progress", "not_issued", "remark"} < kinds
    needed = {f"{group}.{kind}" for group in ("attention", "case") for kind in kinds}
    needed |= {f"cause.{cause}" for cause in CAUSES}
    assert (needed | {f"rule.{rule}" for rule in RULES}) - PHRASES == set()


@pytest.mark.parametrize(
    ("language", "items", "text"),
    [
        ("en", 1, "Pinned 1 item."),
        ("en", 1200, "Pinned 1,200 items."),
        ("ko", 2, "2건을 고정했습니다."),
    ],
)
def test_counts_agree_with_their_nouns(language, items, text):
    assert words_in(language)("done.pin", items=items) == text


def test_a_value_is_not_read_as_a_phrase():
    assert (
        words_in("en")("why.pinned", shop="{shop.__class__}") == "It is pinned to {shop.__class__}."
    )
