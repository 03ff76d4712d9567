"""What all tests share: ways to make their many small nights cheap."""

import shutil
from functools import cache, partial
from pathlib import Path

import pytest

from yardload.tasks.ingest.reading import files
from yardload.tasks.publish import outputs
from yardload.tasks.warehouse import database, migrations

from support.forks import settled_at_once

# These tests look at tables alone. Their nights write nothing into out/, and begin from a copy of
# one new warehouse.
TABLES_ONLY = (
    "api/",
    "app/portal/test_portal.py",
    "flows/test_cluster.py",
    "flows/test_nightly.py",
    "tasks/demo/",
    "tasks/eligibility/",
    "tasks/exchange/",
    "tasks/forecast/",
    "tasks/moves/",
    "tasks/night/test_pipeline.py",
    "tasks/night/test_lifecycle.py",
    "tasks/night/test_notices.py",
    "tasks/orders/test_after_placing.py",
    "tasks/orders/test_any_sequence.py",
    "tasks/packages/",
    "tasks/painting/test_night.py",
    "tasks/publish/",
    "tasks/shops/",
    "tasks/study/",
    "tasks/verify/",
    "tasks/warehouse/test_backups.py",
    "tasks/work_rates/",
)
SETTLED_STAMP = files.settled_stamp


@pytest.fixture(autouse=True, scope="module")
def _cheap_nights(request, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(files, "settled_stamp", settled_at_once)
        if request.path.relative_to(Path(__file__).parent).as_posix().startswith(TABLES_ONLY):
            patch.setattr(outputs, "_write_folder", lambda *_: None)
            new = _new_warehouse(tmp_path_factory.getbasetemp())
            patch.setattr(database, "_create", partial(shutil.copyfile, new))
        yield


@pytest.fixture
def waits_for_copies(monkeypatch):
    """Ask for this to keep the wait for a fresh file."""
    monkeypatch.setattr(files, "settled_stamp", SETTLED_STAMP)


@cache
def _new_warehouse(folder):
    with database.connect(folder / "new.duckdb") as db:
        migrations.migrate(db)
    return folder / "new.duckdb"
