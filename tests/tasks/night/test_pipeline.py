"""The steps say truly what they read and write, and their order follows from that."""

import re
from collections import defaultdict
from dataclasses import replace

import pytest

from yardload import sql
from yardload.api import Planner
from yardload.tasks.night.pipeline import PIPELINE, downstream, steps_of
from yardload.tasks.night.upgrade import WORKING_TABLES, latest
from yardload.tasks.warehouse.database import empty_warehouse, sandbox
from yardload.tasks.warehouse.night import OUTLOOK
from yardload.tasks.yard import Yard

from support.parsed_sql import declared_files, tables_of
from support.pipeline_page import PAGE, pipeline_page
from support.yards import TWO_SHOPS, day, item, run, write_yard

ACTIONS = [action for step in PIPELINE for action in step.actions]
# Frames that Python hands to SQL, and the view that joins the two parts of allocations.
FRAMES = {"appended", "placed", "reopened", "foreseen", "wanted_items", "placements"}
JOB, ITEM = "family, project_id, item_id", "project_id, item_id"
KEYS = {
    **dict.fromkeys(("jobs", "job_facts", "item_states", "item_work", "item_specs"), JOB),
    **dict.fromkeys(("allocations", "forecasts", "open_work", "presumed_work", "rescues"), JOB),
    **dict.fromkeys(("known_items", "night_items", "making_work", "active_items"), ITEM),
    **dict.fromkeys(("decided", "item_progress", "reviewed_allocations"), f"{ITEM}, is_painting"),
    **dict.fromkeys(("shop_policies", "shop_paces", "shop_records"), "family, partner_id"),
    "shop_reports": "is_painting, partner_id",
    "shop_days": "partner_id, day",
}


def stored_tables():
    with empty_warehouse() as db:
        return {name for (name,) in db.execute("select table_name from duckdb_tables()").fetchall()}


def test_nothing_is_read_before_it_is_made():
    there, early = stored_tables(), []
    for action in ACTIONS:
        early += [(action.name, table) for table in action.reads - action.writes - there]
        there |= action.writes
    assert early == []


def test_a_temporary_table_has_one_writer():
    writers, lasting = defaultdict(set), stored_tables() | set(WORKING_TABLES)
    for action in ACTIONS:
        for table in action.writes - lasting:
            writers[table].add(action.name)
    assert "item_states" in writers
    assert {table: names for table, names in writers.items() if len(names) > 1} == {}


def test_the_tables_kept_outside_the_format_are_those_that_an_upgrade_makes_again():
    made = "".join(map(sql.read, declared_files()))
    assert set(re.findall(r"create or replace table (\w+)", made)) == set(WORKING_TABLES)


def test_the_page_is_current():
    assert PAGE.read_text("utf-8") == pipeline_page(), "Run tests/support/pipeline_page.py"


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    """Its second night has new work, reports, painting, and a closure that forces moves."""
    painted = {"needs_painting": "yes", "surface_m2": 2}
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        "painting.enabled = true\norders.issued_elsewhere = true",
        partners=TWO_SHOPS + "P,paint,10\nQ,paint,10",
        items=[item(f"x{n}", **painted) for n in range(4)],
    )
    run(root)
    Planner(root).close("A", day(1), day(30), "crane")
    Planner(root).hold("x1", "design query")
    reports = f"item_id,report_date,stage\nx0,{day(1)},shipped"
    run(write_yard(root, items_2=[item("y", **painted)], progress=reports), day(1))
    return Yard.open(root)


class Listening:
    """A connection that notes the SQL that it is given."""

    def __init__(self, db):
        self._db, self.heard = db, []

    def __getattr__(self, name):
        def call(query, *values, **named):
            self.heard.append(getattr(query, "query", query))
            return getattr(self._db, name)(query, *values, **named)

        return call if name in ("execute", "sql") else getattr(self._db, name)


def test_each_function_touches_only_the_tables_that_it_declares(yard):
    with sandbox(yard, "a test") as db:
        night, undeclared = replace(latest(db, yard), db=Listening(db)), {}
        for action in (action for step in steps_of(night) for action in step.actions):
            night.db.heard.clear()
            action(night)
            if "/" not in action.name:  # a SQL file is checked on its own
                reads, writes = tables_of(";\n".join(night.db.heard))
                found = (reads - action.reads - action.writes - FRAMES) | (writes - action.writes)
                undeclared |= {action.name: found} if found else {}
        assert undeclared == {}
        for table, key in KEYS.items():
            most = f"select max(n) from (select count(*) as n from {table} group by {key})"
            assert db.execute(most).fetchall() == [(1,)], table


def test_a_change_takes_the_steps_downstream_of_what_it_wrote(yard):
    with sandbox(yard, "a test") as db:
        night = latest(db, yard)
        first = downstream(night, {"holds"})
        assert not any(step.is_nightly for step in first)
        for step in first:
            step.run(night)
        # The working tables and the outlook are there now, so only what is outdated is run.
        assert OUTLOOK in set().union(*(step.writes for step in first))
        after_a_hold, after_a_closure = (
            [step.name for step in downstream(night, {table})]
            for table in ("holds", "planner_closures")
        )
    assert after_a_hold[:2] == ["decided", "order_book_as_placed"]
    assert after_a_closure[:3] == ["calendar", "weekly_capacity", "order_book_as_placed"]
