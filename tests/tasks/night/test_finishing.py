"""What a killed change or restore leaves undone is finished by whatever opens the yard next."""

import shutil
import signal
from functools import cache

import openpyxl
import pytest

from yardload.api import Planner
from yardload.tasks.publish import results
from yardload.tasks.warehouse import backups, unfinished
from yardload.tasks.warehouse.lock import yard_lock
from yardload.tasks.yard import Yard

from support.doomed_changes import doomed_move, doomed_restore, move
from support.forks import forked
from support.yards import NIGHT, TWO_SHOPS, day, item, plan_of, run, write_yard, yardload

LOADS = "from partner_loads order by all"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """SPOOL and STAYS are at A."""
    root = write_yard(
        tmp_path_factory.mktemp("original"),
        partners=TWO_SHOPS,
        items=[item("SPOOL"), item("STAYS")],
    )
    run(root)
    Planner(root).reassign(["SPOOL", "STAYS"], "A", "to begin with")
    return root


@pytest.fixture(scope="module")
def killed(original, tmp_path_factory):
    """The yard after a move of SPOOL to B that was killed at this moment. Each is played once."""

    @cache
    def at(moment):
        root = shutil.copytree(original, tmp_path_factory.mktemp("killed") / "yard")
        kill(doomed_move, root, moment)
        return root

    return at


def kill(function, *arguments):
    assert forked(function, *arguments).returncode == -signal.SIGKILL


def shops_told_to_make_it(yard):
    return [
        file.stem[-1]
        for file in sorted(yard.out(NIGHT).glob("order_*.xlsx"))
        if any("SPOOL" in row for row in openpyxl.load_workbook(file).active.values)
    ]


@pytest.mark.parametrize(
    ("moment", "open_yard"),
    [
        ("before the swap", move),
        ("before the swap", lambda root: yardload("backup", root)),
        ("after the swap", lambda root: Planner(root).search("SPOOL")),
        ("before the files", lambda root: yardload("query", root, "select 1")),
    ],
)
def test_a_killed_change_is_finished(killed, tmp_path, moment, open_yard):
    yard = Yard.open(shutil.copytree(killed(moment), tmp_path / "yard"))
    assert shops_told_to_make_it(yard) == ["A"]
    open_yard(yard.root)
    assert shops_told_to_make_it(yard) == ["B"]
    assert not unfinished.has_unfinished_work(yard.root)
    assert plan_of(yard.root)["SPOOL"] == "B"


def test_a_reader_leaves_the_work_to_whoever_holds_the_yard(killed, tmp_path):
    yard = Yard.open(shutil.copytree(killed("before the swap"), tmp_path / "yard"))
    where = "select partner_id from allocations where item_id = 'SPOOL'"
    with yard_lock(yard, "a night"):
        assert Planner(yard.root).query(where).item() == "A"
    assert Planner(yard.root).query(where).item() == "B"


@pytest.fixture(scope="module")
def since_its_backup(original, tmp_path_factory):
    """A yard, its backup, and the loads in that.

    The backup differs only in an earlier night, which publishing would take to be unchanged.
    """
    root = shutil.copytree(original, tmp_path_factory.mktemp("changed") / "yard")
    run(write_yard(root, "lock_wait_seconds = 7"), day(1))
    yard = Yard.open(root)
    archive, loads = backups.back_up(yard), Planner(root).query(LOADS)
    with results.open_warehouse(yard, "a test") as db:
        db.execute("update partner_loads set new_work = 99 where run_date = ?", [NIGHT])
        db.begin()
        results.commit_and_publish(db, yard, afresh=True)
    return write_yard(root, "lock_wait_seconds = 8"), archive, loads


@pytest.mark.parametrize("files_moved", [0, 1, 2])
def test_a_killed_restore_is_finished(since_its_backup, tmp_path, files_moved):
    changed, archive, loads = since_its_backup
    root = shutil.copytree(changed, tmp_path / "yard")

    kill(doomed_restore, root, archive, files_moved)
    assert Planner(root).query(LOADS).equals(loads)
    assert Yard.open(root).settings.lock_wait_seconds == 7
    assert not unfinished.has_unfinished_work(root)
