"""The pages on inputs and settings, and the settings' template, say what the declarations say."""

import os
import re
import tomllib
from pathlib import Path

import pytest

from yardload.tasks.onboarding.reference import inputs_reference
from yardload.tasks.settings import Settings
from yardload.tasks.settings.template import settings_reference, settings_template
from yardload.tasks.warehouse.database import empty_warehouse

from support.inboxes import Inbox

DOCS = Path(__file__).parents[2] / "docs"
MARK = "do not edit below. -->\n"


def block(page, language):
    return re.search(f"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)[1]


@pytest.mark.parametrize(
    ("page", "generate"),
    [("reference/columns.md", inputs_reference), ("reference/settings.md", settings_reference)],
)
def test_the_reference_is_current(page, generate):
    written = (DOCS / page).read_text("utf-8").partition(MARK)[0]
    current = f"{written}{MARK}\n{generate()}"
    if os.environ.get("UPDATE_DOCS"):
        (DOCS / page).write_text(current, "utf-8")
    advice = "Stale. Run: UPDATE_DOCS=1 .venv/bin/pytest tests/tasks/test_reference_pages.py"
    assert (DOCS / page).read_text("utf-8") == current, advice


def test_the_template_switched_on_gives_the_defaults_and_the_examples():
    assert tomllib.loads(settings_template()) == {}
    values = tomllib.loads(re.sub(r"(?m)^# (?=[\w.]+ = )", "", settings_template()))
    assert values.keys() == Settings.model_fields.keys()
    settings = Settings.model_validate(values)
    assert settings.inputs.columns["items.due_date"] == ("Need by", "ROS date")
    examples = {"inputs", "sources"}
    assert settings.model_dump(exclude=examples) == Settings().model_dump(exclude=examples)


def test_the_example_of_settings_is_valid():
    settings = Settings.model_validate(tomllib.loads(block("reference/settings.md", "toml")))
    assert settings.families["support"].work_unit == "pcs"


def test_the_example_of_a_mapping_reads_its_export(tmp_path):
    inbox = Inbox(tmp_path, empty_warehouse()).configure(block("inputs.md", "toml"))
    assert inbox.write("export.csv", block("inputs.md", "csv"), "cp949").read().is_clean
    assert inbox.known(
        "items", "item_id, cycle_days, urgency, partner_id, historical_partner_id"
    ) == [
        ("K-101", 19, "normal", None, "A"),
        ("K-102", 12, "quasi_urgent", None, "B"),
    ]


@pytest.mark.parametrize(
    "page", [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))], ids=lambda page: page.name
)
def test_every_link_leads_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text("utf-8"))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
