"""A night that is killed, runs out of disk or loses its solver loses nothing."""

import shutil
import signal

import pytest

from yardload.api import Planner
from yardload.tasks.warehouse.database import open_warehouse, sandbox
from yardload.tasks.warehouse.files import log_of
from yardload.tasks.yard import Yard

from support.doomed_night import doomed_night
from support.forks import forked
from support.yards import TWO_SHOPS, day, item, rows, run, write_yard

TABLES = ("allocations", "partner_loads", "partner_capacities", "work_rates", "scorecards")
DEATHS = [
    *(
        f"killed after {name}"
        for name in ("ingest", "rewind", "review", "place_makers", "propose_moves")
    ),
    "solver segfaults",
    "killed before the commit",
]


def published(root):
    return [rows(root, f"from {table} order by all") for table in TABLES]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A yard after its first night, with the second night's items in the inbox."""
    root = write_yard(
        tmp_path_factory.mktemp("original"),
        "inputs.settle_seconds = 0",
        partners=TWO_SHOPS,
        items_1=[item(f"a{n}", 10 + n) for n in range(4)],
    )
    run(root)
    return write_yard(root, items_2=[item(f"b{n}", 20 + 3 * n, 1, 8 + n) for n in range(5)])


@pytest.fixture(scope="module")
def undisturbed(original, tmp_path_factory):
    root = shutil.copytree(original, tmp_path_factory.mktemp("undisturbed") / "yard")
    run(root, day(1))
    assert rows(root, "select count(*) from allocations") == [(9,)]
    return published(root)


@pytest.fixture
def yard(root):
    return Yard.open(root)


def second_night(yard, fault):
    return forked(doomed_night, yard.root, day(1), fault)


def rerun(yard):
    """Run the second night again. Returns the status and error of each attempt at it."""
    run(yard.root, day(1))
    assert not list(yard.root.glob(".draft*"))
    query = "select status, error from runs where run_date = ? order by started_at"
    return rows(yard.root, query, day(1))


def test_a_night_that_dies_at_any_step_leaves_only_its_record(yard, undisturbed):
    before = published(yard.root)
    for fault in DEATHS:
        assert second_night(yard, fault).returncode in (-signal.SIGKILL, -signal.SIGSEGV), fault
        assert published(yard.root) == before, fault
        with sandbox(yard, "a test") as db:
            assert db.execute("select count(*) from allocations").fetchall() == [(4,)], fault
    assert rows(yard.root, "select count(*) from runs") == [(1 + len(DEATHS),)]
    assert rerun(yard) == [("interrupted", None)] * len(DEATHS) + [("succeeded", None)]
    assert published(yard.root) == undisturbed


@pytest.mark.usefixtures("writes_files")
@pytest.mark.parametrize("fault", ["killed before the swap", "killed after publish"])
def test_a_night_that_dies_after_its_commit_is_kept(yard, undisturbed, fault):
    assert second_night(yard, fault).returncode == -signal.SIGKILL
    assert log_of(yard.warehouse).exists()
    with sandbox(yard, "a test") as db:
        assert db.execute("select count(*) from allocations").fetchall() == [(9,)]
    assert not yard.out(day(1)).exists()
    assert Planner(yard.root).nights() == [day(0), day(1)]
    assert published(yard.root) == undisturbed
    assert (yard.out(day(1)) / "worklist_A.xlsx").exists()
    assert rerun(yard) == [("succeeded", None)] * 2
    assert published(yard.root) == undisturbed


# With no room at all, the failure cannot be written down either, and the run stays interrupted.
@pytest.mark.parametrize(("size", "status"), [(500_000, "failed"), (0, "interrupted")])
def test_a_full_disk_at_publishing(yard, undisturbed, size, status):
    before = yard.results.read_bytes()
    done = second_night(yard, f"disk ends at {size}")
    assert done.returncode == 1
    assert "Check the disk's free space" in done.stderr
    assert "Traceback" not in done.stderr
    assert yard.results.read_bytes() == before
    assert not list(yard.root.glob(".draft*"))
    with open_warehouse(yard, "a test") as db:
        assert db.execute("select count(*) from allocations").fetchall() == [(4,)]
    assert [status for status, _ in rerun(yard)] == [status, "succeeded"]
    assert published(yard.root) == undisturbed


def test_a_solver_that_raises_is_published_as_a_failure(yard, undisturbed):
    before = published(yard.root)
    assert second_night(yard, "solver raises").returncode == 1
    assert published(yard.root) == before
    assert rows(yard.root, "select error from runs where status = 'failed'") == [
        ("the solver gave up",)
    ]
    assert rerun(yard) == [("failed", "the solver gave up"), ("succeeded", None)]
    assert published(yard.root) == undisturbed
