"""`backup` and `restore`."""

from pathlib import Path
from zipfile import ZipFile

import pytest

from yardload.tasks.errors import UsageError, YardBusyError
from yardload.tasks.night.upgrade import republish
from yardload.tasks.warehouse.backups import back_up, restore
from yardload.tasks.warehouse.database import open_warehouse
from yardload.tasks.warehouse.faults import DamagedError
from yardload.tasks.warehouse.lock import yard_lock
from yardload.tasks.yard import Yard

from support.analyst import analyst
from support.yards import TWO_SHOPS, day, item, plan_of, rows, run, write_yard, yardload

SETTINGS = "lock_wait_seconds = 0\ninputs.settle_seconds = 0"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    root = tmp_path_factory.mktemp("original")
    run(write_yard(root, SETTINGS, partners=TWO_SHOPS, items=[item("a")]))
    return root


@pytest.fixture
def yard(root):
    return Yard.open(root)


def overwritten(content):
    return content[:20_000] + bytes(len(content) - 20_000)


def test_restoring_goes_back_and_can_itself_be_undone(yard):
    backup = Path(yardload("backup", yard.root).stdout.strip())
    assert backup.parent == yard.backups
    run(write_yard(yard.root, "lock_wait_seconds = 5", items_2=[item("b")]), day(1))

    done = yardload("restore", yard.root, backup)
    assert done.returncode == 0, done.stderr
    assert set(plan_of(yard.root)) == {"a"}
    assert (yard.root / "yardload.toml").read_text() == SETTINGS

    [replaced] = yard.backups.glob("*before-restore.zip")
    assert str(replaced) in done.stdout
    restore(yard.root, replaced)
    republish(yard)
    assert set(plan_of(yard.root)) == {"a", "b"}


def test_a_lost_yard_is_restored_into_a_new_folder_and_goes_on(yard, tmp_path):
    backup = back_up(yard, tmp_path / "safe/copy.zip")
    assert restore(tmp_path / "new", backup) is None
    run(write_yard(tmp_path / "new", partners=TWO_SHOPS, items_2=[item("b")]), day(1))
    placed = rows(tmp_path / "new", "select item_id, run_date from allocations order by all")
    assert placed == [("a", day(0)), ("b", day(1))]


def test_restoring_needs_nothing_readable_in_the_yard(yard):
    backup = back_up(yard)
    for name in ("warehouse.duckdb", "warehouse.duckdb.wal", "yardload.toml"):
        (yard.root / name).write_text("rubbish")
    with ZipFile(restore(yard.root, backup)) as replaced:
        assert replaced.read("warehouse.duckdb") == b"rubbish"
    run(yard.root, day(1))
    assert rows(yard.root, "select count(*) from runs") == [(2,)]


def test_a_backup_holds_what_a_killed_writer_had_committed(yard, tmp_path):
    with analyst(yard.warehouse, read_only=False) as ask:
        ask("update runs set error = 'only in the log'")
    restore(tmp_path / "new", back_up(yard))
    republish(Yard.open(tmp_path / "new"))
    assert rows(tmp_path / "new", "select error from runs") == [("only in the log",)]


def zipped(path, name, content):
    with ZipFile(path, "w") as archive:
        archive.writestr(name, content)


def newer(yard, path):
    with open_warehouse(yard, "a test") as db:
        db.execute("insert into format_versions values (999, null)")
    back_up(yard, path)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda yard, path: None, "no backup file"),
        (lambda yard, path: path.write_bytes(back_up(yard).read_bytes()[:-500]), "is damaged"),
        (lambda yard, path: zipped(path, "notes.txt", "hello"), "holds no warehouse.duckdb"),
        (
            lambda yard, path: zipped(path, "warehouse.duckdb", yard.results.read_bytes()),
            "not a Yardload warehouse",
        ),
        (
            lambda yard, path: zipped(
                path, "warehouse.duckdb", overwritten(yard.warehouse.read_bytes())
            ),
            "is damaged",
        ),
        (newer, "newer Yardload"),
    ],
)
def test_a_bad_backup_is_refused_and_nothing_changes(yard, tmp_path, make, said):
    make(yard, tmp_path / "bad.zip")
    before = yard.warehouse.read_bytes(), sorted(yard.root.rglob("*"))
    with pytest.raises(UsageError, match=said):
        restore(yard.root, tmp_path / "bad.zip")
    assert (yard.warehouse.read_bytes(), sorted(yard.root.rglob("*"))) == before


def test_a_damaged_warehouse_is_not_passed_off_as_a_backup(yard):
    yard.warehouse.write_bytes(overwritten(yard.warehouse.read_bytes()))
    with pytest.raises(DamagedError):
        back_up(yard)
    assert not yard.backups.exists()


def test_a_backup_overwrites_nothing_and_stays_out_of_the_inbox(yard):
    first, second = back_up(yard), back_up(yard)
    assert first != second
    with pytest.raises(UsageError, match="exists already"):
        back_up(yard, first)
    with pytest.raises(UsageError, match="in the inbox"):
        back_up(yard, yard.inbox / "backups")


def test_both_respect_the_lock(yard):
    backup = back_up(yard)
    with yard_lock(yard, "a night"):
        for attempt in (lambda: back_up(yard), lambda: restore(yard.root, backup)):
            with pytest.raises(YardBusyError, match="a night"):
                attempt()
