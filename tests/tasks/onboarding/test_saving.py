"""Settings are written without loss, and uploads keep to the inbox."""

import re
import tomllib

import pytest

from yardload.tasks.errors import UsageError
from yardload.tasks.ingest.reading.files import list_files
from yardload.tasks.onboarding.saving import save_settings
from yardload.tasks.onboarding.uploads import Uploads
from yardload.tasks.settings import Settings
from yardload.tasks.settings.editing import edited
from yardload.tasks.settings.template import settings_template
from yardload.tasks.yard import Yard

from support.yards import write_yard

HEADER = 'Ø "x" # \\ 관경'
CHANGES = {
    ("inputs", "columns", "items", "size"): HEADER,
    ("inputs", "date_order"): "dmy",
    ("inputs", "values", "items", "urgency", "A.1"): "urgent",
}


@pytest.mark.parametrize(
    "toml",
    [
        "",
        settings_template(),
        '# top\ninputs.date_order = "mdy"  # asked Kim\n\n# people\n[report]\nlanguage = "ko"',
        '[inputs] # ours\nsize_unit = "mm"\n\n[inputs.columns]\n# old\n"items.size" = "D" # bore\n',
        '[inputs.columns.items]\nsize = "D"  # bore\n[report]\n# no\n[inputs.files]\nitems = "x"\n',
        '[inputs]\ncolumns = { item_id = "Tag" }  # in braces\n',
        'inputs.columns.items.size = "D" # bore\ninputs.columns.item_id = "Tag"\n# end\n',
    ],
    ids=range(7),
)
def test_however_the_file_is_written_its_comments_and_other_settings_stay(toml):
    before = Settings.model_validate(tomllib.loads(toml)).model_dump()
    text = edited(toml.encode(), CHANGES).decode()
    before["inputs"]["columns"]["items.size"] = (HEADER,)
    before["inputs"] |= {"date_order": "dmy", "values": {"items.urgency": {"A.1": "urgent"}}}
    assert Settings.model_validate(tomllib.loads(text)).model_dump() == before
    assert re.findall("#.*", text.replace('# \\\\ 관경"', "")) == re.findall("#.*", toml)


def test_a_file_from_notepad_stays_one():
    content = edited(b"\xef\xbb\xbf# mine\r\n", {("inputs", "date_order"): "dmy"})
    assert content == b'\xef\xbb\xbf# mine\r\ninputs.date_order = "dmy"\r\n'


def test_saving_keeps_what_somebody_wrote_meanwhile(tmp_path):
    yard = Yard.open(write_yard(tmp_path))
    (tmp_path / "yardload.toml").write_text('report.language = "ko"')
    save_settings(yard, {("inputs", "date_order"): "dmy"})
    settings = Yard.open(tmp_path).settings
    assert (settings.report.language, settings.inputs.date_order) == ("ko", "dmy")


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("../a.csv", 1),
        ("b\\a.csv", 1),
        (".a.csv", 1),
        ("~$a.xlsx", 1),
        ("NUL.csv", 1),
        ("a.exe", 1),
        ("", 1),
        ("a.csv", 2**30 + 1),
    ],
)
def test_an_upload_that_the_inbox_cannot_hold_is_refused(tmp_path, name, size):
    with pytest.raises(UsageError):
        Uploads(Yard.open(write_yard(tmp_path))).place_for(name, size)
    assert list((tmp_path / "inbox").iterdir()) == []


def test_a_night_sees_an_upload_only_once_it_is_accepted_and_nothing_is_lost(tmp_path):
    yard = Yard.open(write_yard(tmp_path))
    (yard.inbox / "a.csv").write_text("old")
    uploads = Uploads(yard)
    uploads.place_for("a.csv", 3).write_text("new")
    assert [file.path.read_text() for file in list_files(yard.inbox)] == ["old"]
    assert [file.path.read_text() for file in uploads.with_the_inbox()] == ["new"]
    uploads.accept()
    assert [path.read_text() for path in yard.inbox.iterdir()] == ["new"]
    assert [path.read_text() for path in yard.backups.rglob("a.csv")] == ["old"]
