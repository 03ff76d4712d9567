"""What all tests share: ways to make their many small nights cheap."""

import gc
import shutil
from functools import cache, partial
from pathlib import Path

import pytest

from yardload.api import Planner
from yardload.tasks.common.processes import collect_garbage_seldom
from yardload.tasks.ingest.reading import files
from yardload.tasks.publish import outputs
from yardload.tasks.warehouse import database, migrations

from support.exchange import issued_yard
from support.forks import settled_at_once, write_no_folder

# Only these tests, and their forks, write the report and the workbooks into out/. Elsewhere, a test
# that looks there asks for `writes_files`.
WRITE_FILES = (
    "app/cli/test_commands.py",
    "app/desk/test_report_writer.py",
    "stored/",
    "tasks/ingest/test_whole_nights.py",
    "tasks/night/test_finishing.py",
    "tasks/report/",
)
# These make their warehouses as a user's first night does. The others begin from a copy of one.
MAKE_WAREHOUSES = ("app/cli/", "tasks/warehouse/")
# The long files go first, so that the workers end together.
LONGEST = (
    "app/desk/test_in_browser.py",
    "flows/",
    "tasks/study/",
    "tasks/orders/test_any_sequence.py",
    "tasks/painting/",
)
SETTLED_STAMP, WRITE_FOLDER = files.settled_stamp, outputs._write_folder

collect_garbage_seldom()  # as the command does


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    items.sort(key=lambda test: not _module_of(test).startswith(LONGEST))


def pytest_collection_finish():
    gc.freeze()  # Prefect, NiceGUI and the rest are imported by now, and hold no garbage


@pytest.fixture(autouse=True, scope="module")
def _cheap_nights(request, tmp_path_factory):
    module = _module_of(request)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(files, "settled_stamp", settled_at_once)
        if not module.startswith(WRITE_FILES):
            patch.setattr(outputs, "_write_folder", write_no_folder)
        if not module.startswith(MAKE_WAREHOUSES):
            patch.setattr(database, "_create", partial(_copy_new, tmp_path_factory.getbasetemp()))
        yield


@pytest.fixture
def waits_for_copies(monkeypatch):
    """Ask for this to keep the wait for a fresh file."""
    monkeypatch.setattr(files, "settled_stamp", SETTLED_STAMP)


@pytest.fixture
def writes_files(monkeypatch):
    """Ask for this to have out/ written."""
    monkeypatch.setattr(outputs, "_write_folder", WRITE_FOLDER)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """The yard that `root` copies: `issued_yard`, unless a module has its own `original`."""
    return _issued_yard(tmp_path_factory.getbasetemp())


@pytest.fixture
def root(original, tmp_path):
    return shutil.copytree(original, tmp_path / "yard")


@pytest.fixture
def planner(root):
    return Planner(root, "Kim", write_files=False)


def _module_of(test):
    return test.path.relative_to(Path(__file__).parent).as_posix()


@cache
def _issued_yard(folder):
    return issued_yard(folder / "issued")


def _copy_new(folder, to):
    shutil.copyfile(_new_warehouse(folder), to)


@cache
def _new_warehouse(folder):
    with database.connect(folder / "new.duckdb") as db:
        migrations.migrate(db)
    return folder / "new.duckdb"
