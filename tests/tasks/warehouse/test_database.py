"""The lock, the format and its migration, and files that are damaged or in use."""

import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import duckdb
import pytest

from yardload import sql
from yardload.tasks.common.announcing import watched_by
from yardload.tasks.errors import UsageError, YardBusyError
from yardload.tasks.warehouse.backups import restore
from yardload.tasks.warehouse.database import connect, open_warehouse, sandbox
from yardload.tasks.warehouse.faults import DamagedError
from yardload.tasks.warehouse.lock import yard_lock
from yardload.tasks.warehouse.migrations import FORMAT_VERSION, MIGRATIONS, format_version
from yardload.tasks.yard import Yard

from support.analyst import analyst
from support.yards import NIGHT, TWO_SHOPS, item, plan_of, run, write_yard, yardload


def small_yard(root):
    return write_yard(root, "lock_wait_seconds = 0.2", partners=TWO_SHOPS, items=[item("a")])


@pytest.fixture
def yard(tmp_path):
    return Yard.open(small_yard(tmp_path))


@pytest.fixture(scope="module")
def first_night(tmp_path_factory):
    run(root := small_yard(tmp_path_factory.mktemp("first_night")))
    return root


@pytest.fixture
def planned(first_night, tmp_path):
    return Yard.open(shutil.copytree(first_night, tmp_path / "yard"))


@pytest.fixture
def older_yard(yard):
    """Its warehouse has the first two migrations, and a decision."""
    with connect(yard.warehouse) as db:
        db.execute("create table format_versions (version integer, applied_at timestamp)")
        for version in (1, 2):
            db.execute(sql.read(MIGRATIONS[version]))
            db.execute("insert into format_versions values (?, null)", [version])
        db.execute(
            'insert into decisions (change_id, run_date, who, "when", action, reason)'
            " values (1, '2026-02-01', 'planner', '2026-02-01', 'pin', 'kept')"
        )
    return yard


def test_a_busy_yard_exits_3_naming_the_holder(yard):
    with yard_lock(yard, "a long backfill"):
        done = yardload("run", yard.root, "--date", NIGHT, "--direct")
    assert done.returncode == 3
    assert f"busy with a long backfill (process {os.getpid()}, since" in done.stderr
    assert "Waited 0.2 s" in done.stderr


def test_a_night_waits_for_the_lock(yard):
    write_yard(yard.root, "lock_wait_seconds = 200")
    said = []

    def night():
        with watched_by(said.append):
            run(yard.root)

    with ThreadPoolExecutor() as pool:
        with yard_lock(yard, "a save"):
            running = pool.submit(night)
            while not said and not running.done():
                time.sleep(0.02)
        running.result()
    assert said[0].startswith("Waiting up to 200 s for a save")
    assert "a" in plan_of(yard.root)


def test_a_warehouse_open_in_another_program_is_busy(planned):
    with (
        analyst(planned.warehouse, read_only=True),
        pytest.raises(YardBusyError, match="open in another program"),
    ):
        run(planned.root)


def test_an_older_warehouse_is_backed_up_then_migrated(older_yard):
    before = older_yard.warehouse.read_bytes()
    for _ in range(2):
        with open_warehouse(older_yard, "a test") as db:
            assert format_version(db) == FORMAT_VERSION
            assert db.execute("select reason from decisions").fetchall() == [("kept",)]
    [backup] = older_yard.backups.iterdir()
    assert backup.name.endswith("-format-2.zip")
    with ZipFile(backup) as packed:
        assert packed.read("warehouse.duckdb") == before

    restore(older_yard.root, backup)
    with connect(older_yard.warehouse) as db:
        assert format_version(db) == 2


def test_a_migration_that_fails_changes_nothing(older_yard):
    with connect(older_yard.warehouse) as db:
        db.execute("drop table scorecards")  # which the third migration reads near its end
    with pytest.raises(duckdb.Error), open_warehouse(older_yard, "a test"):
        pass
    with connect(older_yard.warehouse) as db:
        assert format_version(db) == 2
        assert not db.execute("from duckdb_tables() where schema_name = 'study'").fetchall()


def test_a_sandbox_migrates_only_its_copy(older_yard):
    before = older_yard.warehouse.read_bytes()
    with sandbox(older_yard, "a test") as db:
        assert format_version(db) == FORMAT_VERSION
        assert db.execute("select reason from decisions").fetchall() == [("kept",)]
    assert older_yard.warehouse.read_bytes() == before


@pytest.mark.parametrize("opened", [open_warehouse, sandbox])
def test_a_newer_format_is_refused(yard, opened):
    with open_warehouse(yard, "a test") as db:
        db.execute("insert into format_versions values (?, null)", [FORMAT_VERSION + 1])
    before = yard.warehouse.read_bytes()
    with pytest.raises(UsageError, match="written by a newer Yardload"), opened(yard, "a test"):
        pass
    assert yard.warehouse.read_bytes() == before


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[:20_000],
        lambda content: content[:20_000] + bytes(len(content) - 20_000),
    ],
    ids=["emptied", "cut short", "overwritten"],
)
def test_a_damaged_warehouse_is_named_with_the_remedy(planned, damage):
    planned.warehouse.write_bytes(damage(planned.warehouse.read_bytes()))
    for use in (lambda: run(planned.root), lambda: sandbox(planned, "a test")):
        with pytest.raises(DamagedError, match=r"warehouse.duckdb is damaged.*yardload restore"):
            use()
    assert "a" in plan_of(planned.root)
