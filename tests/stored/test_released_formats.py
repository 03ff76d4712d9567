"""Yards stored by each release. The scripts beside this file say what they hold."""

import shutil
from pathlib import Path

import duckdb
import pytest

from yardload.api import Planner
from yardload.tasks.night.upgrade import republish
from yardload.tasks.yard import Yard

from support.yards import day, lookup, plan_of, rows, run

TABLES = """
    select schema_name || '.' || table_name, list('"' || column_name || '"' order by column_index)
    from duckdb_columns()
    semi join duckdb_tables() using (database_name, schema_name, table_name)
    where database_name = current_database() and table_name != 'format_versions'
    group by all
"""
# An upgrade works the figures of the latest night out afresh, as any change of the plan does.
WORKED_OUT = {
    f"main.{table}"
    for table in [
        "eligibility",
        "forecasts",
        "open_work",
        "partner_loads",
        "scorecards",
        "urgency_mix",
        "warnings",
    ]
}
FIGURES_OF_JOBS = {'"fit_group"', '"remaining_work"', '"safe_start_date"'}
LATEST_NIGHT = f"({day(1)!r},"


def unpacked(version, folder):
    shutil.unpack_archive(Path(__file__).with_name(f"format_{version}.zip"), folder)
    return folder


@pytest.fixture
def yard(tmp_path):
    return unpacked(3, tmp_path)


@pytest.fixture
def painted(tmp_path):
    return unpacked(9, tmp_path)


def contents(path, columns=None):
    with duckdb.connect(path, read_only=True) as db:
        columns = columns or {
            table: [name for name in names if table != "main.jobs" or name not in FIGURES_OF_JOBS]
            for table, names in db.execute(TABLES).fetchall()
        }
        return columns, {
            table: sorted(
                map(repr, db.execute(f"select {','.join(names)} from {table}").fetchall())
            )
            for table, names in columns.items()
        }


@pytest.mark.parametrize(("version", "changes"), [(3, 5), (9, 18)])
def test_every_stored_row_is_there_after_the_migration(tmp_path, version, changes):
    yard = unpacked(version, tmp_path)
    files = (yard / "warehouse.duckdb", yard / "results.duckdb")
    stored = [contents(file) for file in files]
    republish(Yard.open(yard))
    for file, (columns, before) in zip(files, stored, strict=True):
        _, after = contents(file, columns)
        assert len(before["main.decisions"]) == changes
        assert before["study.allocations"]
        for table in columns:
            if table in WORKED_OUT:
                changed = set(before[table]) ^ set(after[table])
                assert all(row.startswith(LATEST_NIGHT) for row in changed), table
                assert len(after[table]) >= len(before[table]), table
            else:
                assert before[table] == after[table], table


def test_its_decisions_stand_on_the_next_night(yard):
    run(yard, day(2))
    assert plan_of(yard).items() >= {"issued": "A", "moved": "B", "draft": "C"}.items()
    issued = rows(yard, "select item_id from allocations where issued_at is not null order by all")
    assert issued == [("issued",), ("shipped",), ("started",)]
    limits = "select partner_id, max_load from partner_capacities where run_date = ?"
    assert lookup(yard, limits, day(2)) == {"A": None, "B": None, "C": 0.9}
    studies = lookup(yard, "select study_id, mode from study.studies")
    assert studies == {"closed": "what_if", "replayed": "replay"}


def test_its_last_move_can_be_explained_and_undone_before_any_night(yard):
    planner = Planner(yard, "first shift")
    assert planner.explain("moved").why == "first shift moved it from A: has the jig"
    planner.undo()
    assert plan_of(yard)["moved"] == "A"


def routes(yard):
    return lookup(yard, "select item_id, [partner_id, painter_id, state] from items")


def test_a_rescue_that_moved_a_painting_twice_can_be_undone(painted):
    Planner(painted, "first shift").undo()
    assert routes(painted)["rescued"] == ["A", "A", "issued"]


def test_the_order_book_of_format_9_stands_on_the_next_night(painted):
    run(painted, day(2))
    Planner(painted).issue(all_nights=True)
    assert routes(painted) == {
        "rescued": ["B", "B", "issued"],
        "held": ["B", "B", "on_hold"],
        "refused": ["C", "B", "issued"],
        "started": ["B", "B", "started"],
        "shipped": ["C", "B", "shipped"],
        "given": ["C", None, "issued"],
    }
