"""results.duckdb beside its readers, and its export."""

import errno
import shutil
from pathlib import Path

import duckdb
import polars as pl
import pytest

from yardload.api import Planner
from yardload.tasks.errors import UsageError
from yardload.tasks.night.upgrade import republish
from yardload.tasks.publish import differences, results
from yardload.tasks.publish.export import export_parquet
from yardload.tasks.publish.mirror import relations
from yardload.tasks.publish.results import UnpublishedError, open_results, publish
from yardload.tasks.warehouse.database import open_warehouse
from yardload.tasks.yard import Yard

from support.analyst import analyst
from support.yards import TWO_SHOPS, day, item, plan_of, rows, run, write_yard, yardload

COUNT = "select count(*) from allocations"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """After a first night of two items, with one more waiting."""
    root, settings = tmp_path_factory.mktemp("original"), "inputs.settle_seconds = 0"
    run(write_yard(root, settings, partners=TWO_SHOPS, items=[item("a"), item("007")]))
    return write_yard(root, items_2=[item("b", start=1)])


@pytest.fixture
def yard(root):
    return Yard.open(root)


@pytest.fixture(scope="module")
def second_night(original, tmp_path_factory):
    root = shutil.copytree(original, tmp_path_factory.mktemp("second_night") / "yard")
    run(root, day(1))
    return root


@pytest.fixture
def later(second_night, tmp_path):
    """The yard once its second night has placed the item that waited."""
    return Yard.open(shutil.copytree(second_night, tmp_path / "yard"))


def contents(yard):
    with open_results(yard) as db:
        return {str(it): db.execute(f"from {it} order by all").fetchall() for it in relations(db)}


def as_a_new_reader(yard, statement):
    with duckdb.connect(yard.results, read_only=True) as db:
        return db.execute(statement).fetchall()


def test_a_reader_keeps_its_edition_and_holds_up_no_night(yard):
    with analyst(yard.results, read_only=True) as ask:
        run(yard.root, day(1))
        assert ask(COUNT) == "[(2,)]"
        assert as_a_new_reader(yard, COUNT) == [(3,)]


def test_a_writer_blocks_and_spoils_nothing(yard):
    with analyst(yard.results, read_only=False) as ask:
        assert rows(yard.root, COUNT) == [(2,)]
        ask("update allocations set partner_id = 'X'; create table mine as select 1; checkpoint")
        run(yard.root, day(1))
        assert set(plan_of(yard.root).values()) == {"A", "B"}
        assert ("mine",) not in as_a_new_reader(yard, "show tables")
        ask("delete from allocations")  # its log now lies beside a file that it never opened
        assert rows(yard.root, COUNT) == [(3,)]
    run(yard.root, day(2))
    assert as_a_new_reader(yard, COUNT) == [(3,)]


def test_the_file_is_read_only_and_in_the_older_storage_format(later):
    assert later.results.stat().st_mode & 0o222 == 0
    query = "select tags['storage_version'] from duckdb_databases() where not internal"
    assert as_a_new_reader(later, query) == [("v1.4.0+",)]


CHANGES = [
    "update allocations set partner_id = if(partner_id = 'A', 'B', 'A')",
    "update partner_loads set new_work = new_work + 1e-9 where run_date = '2026-03-03'",
    "delete from partner_loads where run_date = '2026-03-02'",
    "insert into solves from solves",
    "update jobs set release_date = release_date - 400 where item_id = 'a'",
    "update jobs set reason = 'why' where item_id != 'b'",
    "insert into study.studies values ('s', 'replay', '2026-01-01', '2026-01-02', null, '',"
    " '', '2026-01-03', null)",
]


@pytest.mark.parametrize("few_rows", [0, 1000], ids=["row by row", "whole stretches"])
def test_updating_the_earlier_file_gives_what_a_new_one_holds(later, monkeypatch, few_rows):
    monkeypatch.setattr(differences, "_FEW_ROWS", few_rows)
    editions = [contents(later)]
    with monkeypatch.context() as patch, open_warehouse(later, "a test") as db:
        patch.delattr(results, "mirror")  # so that the quick way must serve
        for change in CHANGES:
            db.execute(change)
            publish(db, later)
            editions.append(contents(later))
            assert editions[-1] != editions[-2], change
    republish(later)
    assert contents(later) == editions[-1]


def test_a_change_to_an_earlier_night_is_published(later):
    planner = Planner(later.root, write_files=False)
    planner.reassign("a", {"A": "B", "B": "A"}[plan_of(later.root)["a"]], "a test")
    updated = contents(later)
    republish(later)
    assert contents(later) == updated


def test_rows_changed_in_the_published_file_are_put_right(later):
    plan = plan_of(later.root)
    with analyst(later.results, read_only=False) as ask:
        ask("update allocations set partner_id = 'X'; update solves set family = 'X'; checkpoint")
    run(later.root, day(2))
    assert rows(later.root, "select distinct family from solves") == [("spool",)]
    assert plan.items() <= plan_of(later.root).items()


def test_a_damaged_file_is_named_and_can_be_built_again(yard):
    def damage():
        yard.results.unlink()
        yard.results.write_text("rubbish" * 5000)

    damage()
    done = yardload("query", yard.root, COUNT)
    assert done.returncode == 1
    assert f"is damaged. Build it again: yardload publish {yard.root}" in done.stderr
    assert yardload("publish", yard.root).returncode == 0
    assert rows(yard.root, COUNT) == [(2,)]
    damage()
    run(yard.root, day(1))
    assert rows(yard.root, COUNT) == [(3,)]


def test_a_file_that_cannot_be_replaced_leaves_the_night_stored(yard, monkeypatch, caplog):
    def as_on_windows(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        with pytest.raises(UnpublishedError, match="close every program that has it open"):
            run(yard.root, day(1))
        assert rows(yard.root, COUNT) == [(2,)]
        assert "may be out of date" in caplog.text
    assert rows(yard.root, COUNT) == [(3,)]
    assert rows(yard.root, "select distinct status from runs") == [("succeeded",)]


def test_a_reader_on_windows_is_waited_for(yard, monkeypatch):
    refusals, rename = [32, 5], Path.replace

    def as_on_windows(draft, path):
        if refusals:
            error = PermissionError(errno.EACCES, "액세스가 거부되었습니다")
            error.winerror = refusals.pop()
            raise error
        rename(draft, path)

    before = yard.results.stat().st_ino
    monkeypatch.setattr(Path, "replace", as_on_windows)
    republish(yard)
    assert (refusals, yard.results.stat().st_ino != before) == ([], True)


def test_export_writes_every_table_and_view(yard):
    assert yardload("export", yard.root).returncode == 0
    run(yard.root, day(1))
    folder = yard.root / "export"
    export_parquet(yard, folder)
    for name, expected in contents(yard).items():
        path = folder / f"{name.removeprefix('main.').replace('.', '/')}.parquet"
        assert pl.read_parquet(path).height == len(expected)
    assert sorted(pl.read_parquet(folder / "allocations.parquet")["item_id"]) == ["007", "a", "b"]
    with pytest.raises(UsageError, match="in the inbox"):
        export_parquet(yard, yard.inbox)
