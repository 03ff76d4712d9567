"""What a killed change or restore leaves undone is finished by whatever opens the yard next."""

import shutil
import signal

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


@pytest.fixture
def yard(original, tmp_path):
    return Yard.open(shutil.copytree(original, tmp_path / "yard"))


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
def test_a_killed_change_is_finished(yard, moment, open_yard):
    kill(doomed_move, yard.root, moment)
    assert shops_told_to_make_it(yard) == ["A"]
    open_yard(yard.root)
    assert shops_told_to_make_it(yard) == ["B"]
    assert not unfinished.has_unfinished_work(yard.root)
    assert plan_of(yard.root)["SPOOL"] == "B"


def test_a_reader_leaves_the_work_to_whoever_holds_the_yard(yard):
    kill(doomed_move, yard.root, "before the swap")
    where = "select partner_id from allocations where item_id = 'SPOOL'"
    with yard_lock(yard, "a night"):
        assert Planner(yard.root).query(where).item() == "A"
    assert Planner(yard.root).query(where).item() == "B"


@pytest.mark.parametrize("files_moved", [0, 1, 2])
def test_a_killed_restore_is_finished(yard, files_moved):
    """The backup differs only in an earlier night, which publishing would take to be unchanged."""
    run(write_yard(yard.root, "lock_wait_seconds = 7"), day(1))
    archive = backups.back_up(yard)
    earlier = "from partner_loads order by all"
    expected = Planner(yard.root).query(earlier)
    with results.open_warehouse(yard, "a test") as db:
        db.execute("update partner_loads set new_work = 99 where run_date = ?", [NIGHT])
        db.begin()
        results.commit_and_publish(db, yard, afresh=True)
    write_yard(yard.root, "lock_wait_seconds = 8")

    kill(doomed_restore, yard.root, archive, files_moved)
    assert Planner(yard.root).query(earlier).equals(expected)
    assert Yard.open(yard.root).settings.lock_wait_seconds == 7
    assert not unfinished.has_unfinished_work(yard.root)
