"""The phrases of the desk and the report are whole in both languages."""

import re
import tomllib
from collections import Counter
from importlib.resources import files
from pathlib import Path
from string import Formatter

import pytest

from yardload import sql
from yardload.app.desk.desk import words_in
from yardload.tasks.decisions.explaining import RULES
from yardload.tasks.outlook.causes import CAUSES
from yardload.tasks.placing.warnings import PLAN_WARNINGS
from yardload.tasks.report.words import phrases_of

PACKAGES = ("yardload.tasks.report", "yardload.app.desk", "yardload.app.portal")
PHRASES = {key: pair for package in PACKAGES for key, pair in phrases_of(package).items()}


def blanks(phrase):
    return {name for _, name, _, _ in Formatter().parse(phrase) if name}


def test_both_languages_fill_in_the_same_blanks():
    # A case's English is the stored sentence, where the Korean is made from the record.
    differing = [
        key
        for key, (english, korean) in PHRASES.items()
        if blanks(english) != blanks(korean) and not key.startswith("case.")
    ]
    assert differing == []


def test_no_two_files_give_the_same_phrase():
    keys = Counter(
        (group, name)
        for package in PACKAGES
        for file in files(package).joinpath("phrases").iterdir()
        for group, phrases in tomllib.loads(file.read_text("utf-8")).items()
        for name in phrases
    )
    assert [key for key, count in keys.items() if count > 1] == []


def test_every_phrase_that_the_code_names_exists():
    sources = [
        path.read_text("utf-8")
        for package in PACKAGES
        for path in Path(str(files(package))).rglob("*")
        if path.suffix in (".py", ".html")
    ]
    groups = "|".join({key.partition(".")[0] for key in PHRASES})
    named = set(re.findall(rf"""["']((?:{groups})\.(?!html|css)\w+)["']""", "".join(sources)))
    assert len(named) > 100
    assert named - PHRASES.keys() == set()


def test_every_kind_of_warning_and_every_rule_has_words():
    files = ("night/warnings", "orders/alarms", "orders/news")
    lines = re.findall(r".* as kind,", "".join(map(sql.read, files)))
    kinds = {*re.findall(r"'(\w+)'", "".join(lines)), *PLAN_WARNINGS, "missed_nights", "stalled"}
    assert {"withdrawn", "stale_progress", "not_issued", "remark"} < kinds
    needed = {f"{group}.{kind}" for group in ("attention", "case") for kind in kinds}
    needed |= {f"cause.{cause}" for cause in CAUSES}
    assert (needed | {f"rule.{rule}" for rule in RULES}) - PHRASES.keys() == set()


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
