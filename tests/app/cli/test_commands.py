"""The commands, as a user types them."""

import json
import os
import subprocess
import sys

import pytest

from support.history import past_yard
from support.yards import NIGHT, TWO_SHOPS, day, item, plan_of, rows, run, write_yard, yardload


def succeeds(*arguments):
    done = yardload(*arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    """Read only. Its shop and item names are a markup tag and a formula."""
    root = tmp_path_factory.mktemp("yard")
    write_yard(
        root,
        partners="partner_id,family,capacity_per_day\n[red],spool,10\nB,spool,10\nC,spool,10",
        capabilities="partner_id,material\n[red],CS\nB,CS\nC,SS",
        items=[
            item("=1+1", 30, material="CS"),
            item("007", material="CS"),
            item("cn", material="CN"),
        ],
        pins="item_id,partner_id\n007,B",
    )
    return root, succeeds("run", root, "--date", NIGHT, "--direct")


def test_a_run_ends_with_one_screen_of_what_a_planner_wants(yard):
    root, output = yard
    summary = output[output.index("Night of") :]
    assert len(summary.splitlines()) <= 24
    for text in (
        "2 items placed",
        "What will be late",
        "cn: No shop can take it",
        "To issue: 2 new orders",
        "results.duckdb",
        str(root / "out" / str(NIGHT)),
    ):
        assert text in summary
    assert "slot filling" not in summary


def test_the_loads_and_the_solvers_figures_come_when_asked_for(yard):
    output = succeeds("run", yard[0], "--date", NIGHT, "--direct", "--details")
    lines = [line.split() for line in output.splitlines()]
    assert ["[red]", "10.0", "1", "30.0", "0%", "30%", "30%", "0%"] in lines
    assert "slot filling" in output
    assert "Proven best" in output


def test_query_formats(yard):
    query = "select item_id, sum(1) n, min(run_date) night from allocations group by 1 order by 1"
    assert json.loads(succeeds("query", yard[0], query, "--format", "json")) == [
        {"item_id": name, "n": 1, "night": str(NIGHT)} for name in ("007", "=1+1")
    ]
    assert succeeds("query", yard[0], query, "--format", "csv").splitlines() == [
        "item_id,n,night",
        f"007,1,{NIGHT}",
        f"'=1+1,1,{NIGHT}",
    ]
    assert "(2 rows)" in succeeds("query", yard[0], query)


def test_explain(yard):
    output = succeeds("explain", yard[0], "=1+1")
    assert "The next best, B," in output
    assert "10% > 40%" in output
    assert "C does not work in this material" in output
    assert "No shop can take it" in succeeds("explain", yard[0], "cn")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["query", "select nonsense from allocations"], "nonsense"),
        (["query", "delete from allocations"], "read-only"),
        (["explain", "nope"], "No night has seen an item nope"),
        (["run", "--date", "2026-13-01"], "is not a date"),
        (["run", "--direct", "--time-limit", "-1"], "time_limit_seconds"),
        (["reassign", "007"], "--to SHOP"),
        (["what-if", "--set", "urgent_wieght=2"], "Did you mean allocation.urgent_weight?"),
        (["demo"], "is in use already"),
    ],
)
def test_a_mistake_gets_a_message_and_status_2(yard, arguments, message):
    done = yardload(arguments[0], yard[0], *arguments[1:])
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_asking_imports_no_heavy_library(yard):
    script = (
        "import sys; from yardload.app.cli.main import app;"
        f"app(['explain', {str(yard[0])!r}, '007'], standalone_mode=False);"
        "print('heavy:', *{'prefect', 'cvxpy', 'numba', 'nicegui'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.splitlines()[-1] == "heavy:"


def test_numpy_is_not_loaded_before_the_command_limits_its_threads():
    script = "import sys, yardload.app.cli.main; print('numpy' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout == "False\n"


def test_from_a_plan_to_issued_orders(tmp_path):
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=[item("x"), item("y")]))
    first = plan_of(tmp_path)
    succeeds("reassign", tmp_path, "x", "--to", first["y"], "--reason", "has the jig")
    assert "Moved 1 item" in succeeds("reoptimize", tmp_path)
    assert plan_of(tmp_path) == {"x": first["y"], "y": first["x"]}
    assert "1 item would move" in succeeds("what-if", tmp_path, "--capacity", f"{first['y']}=1000")
    assert "Issued 2 items" in succeeds("issue", tmp_path)
    assert rows(tmp_path, "select count(issued_at) from allocations") == [(2,)]


def test_a_backfill_ends_with_the_comparison_and_its_assumptions(tmp_path):
    output = succeeds("backfill", past_yard(tmp_path), "--from", NIGHT, "--to", day(1), "--direct")
    for text in ("means of 2 nights", "history", "slot filling", "Assumptions", "not by delivery"):
        assert text in output


@pytest.mark.parametrize(("form", "code_page"), [("csv", "cp1252"), ("json", "cp949")])
def test_piped_data_is_utf_8_whatever_the_code_page(yard, form, code_page):
    env = os.environ | {"PYTHONIOENCODING": code_page}
    done = yardload("query", yard[0], "select '한빛 é' as shop", "--format", form, env=env)
    assert "한빛 é" in done.stdout
