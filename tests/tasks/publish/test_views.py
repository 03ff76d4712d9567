"""The views and the example queries, on a yard small enough to work out by hand."""

import re
from importlib.resources import files

import pytest

from yardload import sql
from yardload.api import Planner

from support.history import past_yard
from support.yards import NIGHT, day, item, lookup, rows, run, write_yard

SHOPS = (
    "partner_id,family,capacity_per_day,virtual_share,name\nA,spool,10,0,Ace\nB,spool,{},0.2,Bay"
)
BEAM = item("beam", work=70, family="steel")


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """Two nights. On the second, both shops make 10 a day and hold, a day:

    A: late 1 (days 0-4), slow 4.5 (0-1), fine 1 (0-4), rush 1 (0-4)
    B: big 15 (0-9), moved 1 (0-9)
    """
    settings = "inputs.settle_seconds = 0\ncapacity = {min_factor = 1, max_factor = 1}"
    root = tmp_path_factory.mktemp("yard")
    run(write_yard(root, settings, partners=SHOPS.format(20), items=[BEAM]), day(-1))
    held = {"late": (-15, -2, 50), "slow": (-8, 2, 10), "fine": (-5, 5, 50)}
    write_yard(
        root,
        partners=SHOPS.format(10),
        items_2=[
            *(item(name, 10, start, due, partner_id="A") for name, (start, due, _) in held.items()),
            item("done", 10, -15, -5, partner_id="A"),
            item("big", work=150),
            item("moved"),
            item("rush", work=5, start=-9, due=-1),
        ],
        progress=[
            {"item_id": "done", "report_date": day(-6), "stage": "shipped"},
            *(
                {"item_id": name, "report_date": day(-1), "percent_done": percent}
                for name, (*_, percent) in held.items()
            ),
        ],
        pins="item_id,partner_id\nbig,B\nrush,A",
    )
    run(root)
    Planner(root, "Kim", write_files=False).reassign("moved", "B", "same drawing")
    return root


def test_latest_run(root):
    [(run_id,)] = rows(root, "select run_id from runs where run_date = ?", NIGHT)
    assert rows(root, "select run_id, run_date from latest_run") == [(run_id, NIGHT)]


def test_latest_night(root):
    columns = "family, shops, items, new_work, overload_items, unallocated_items, peak_load"
    assert rows(root, f"select {columns} from latest_night order by family") == [
        ("spool", 2, 3, 165, 1, 0, 1.6),  # moved would fit B's slots; big is the overload
        ("steel", 0, 0, 0, 0, 1, None),
    ]


def test_latest_allocations(root):
    assert rows(root, "select item_id, name, decided_by from latest_allocations order by all") == [
        ("big", "Bay", "pin"),
        ("moved", "Bay", "planner"),
        ("rush", "Ace", "pin"),
    ]


def test_free_slots(root):
    query = """
        select planned_work, free_work, free_virtual_work, overload_work from free_slots
        where partner_id = ? and day = ?
    """
    assert rows(root, query, "A", day(0)) == [(7.5, 2.5, 0, 0)]
    assert rows(root, query, "B", day(0)) == [(16, 0, 0, 4)]
    assert rows(root, query, "B", day(10)) == [(0, 10, 2, 0)]


def test_work_at_risk(root):
    query = "select item_id, (risk, partner_id, remaining_work, days_left) from work_at_risk"
    assert lookup(root, query) == {
        "beam": ("unallocated", None, 70, 10),
        "late": ("overdue", "A", 5, -2),
        "rush": ("came_late", "A", 5, -1),
        # One crew takes 30 days over it. That leaves half of B for `moved`, which is on time, and
        # so is `slow`, with two days for 9.
        "big": ("shop_overloaded", "B", 150, 10),
    }


def test_shop_performance(root):
    query = "select partner_id, (open_items, overdue_items, late_work) from shop_performance"
    assert lookup(root, query) == {"A": (3, 1, 5), "B": (0, 0, 0)}


ANSWERS = {
    "01_latest_orders": [("spool", "A", "m", 1, 5, 1), ("spool", "B", "m", 2, 160, 0)],
    # A holds 5 + 9 + 5 + 5 of its 70.
    "02_room_this_week": [("spool", "A", "m", 46, 0), ("spool", "B", "m", 0, 0)],
    "03_load_by_week": [
        ("spool", "A", day(0), 0.34),
        ("spool", "A", day(7), 0),
        ("spool", "A", day(14), 0),
        ("spool", "B", day(0), 1.6),
        ("spool", "B", day(7), 0.69),  # 3 days of 16 in 70
        ("spool", "B", day(14), 0),
    ],
    "04_risk_by_project": [
        ("", "spool", "came_late", 1, 5, day(-1)),
        ("", "spool", "overdue", 1, 5, day(-2)),
        ("", "spool", "shop_overloaded", 1, 150, day(10)),
        ("", "steel", "unallocated", 1, 70, day(10)),
    ],
    "05_shops_by_delivery": [("spool", "A", 2, 0.5, None, 1), ("spool", "B", 0, None, None, 0)],
    "06_capacity_changes": [(NIGHT, "spool", "B", 20, 10)],
    # Two shops' spread is their difference over √2. A's mean load over the ten days is 0.34 and
    # B's 1.5 as the engine left them, and 0.24 and 1.6 after the move.
    "07_spread_by_month": [(day(-1), "spool", 1, 0.82, 0.962, 0.82)],
    "08_planner_moves": [(NIGHT, "Kim", "", "moved", "A", "B", "same drawing")],
}


def example(root, name):
    return rows(root, sql.read(f"examples/{name}"))


@pytest.mark.parametrize("name", ANSWERS)
def test_example(root, name):
    assert example(root, name) == ANSWERS[name]


def test_example_waiting_for_a_shop(root):
    [(*waiting, reason)] = example(root, "09_waiting_for_a_shop")
    assert waiting == ["", "beam", day(-1), 2]
    assert "steel" in reason


def test_example_backfills_against_history(tmp_path):
    Planner(past_yard(tmp_path)).backfill(NIGHT, day(0), name="past")
    # History put both items of 1 a day on A: loads of 0.2 and 0. The engine gives each shop one.
    assert example(tmp_path, "10_backfills_against_history") == [("past", "spool", 1, 1, 0, 0.141)]


def test_no_example_is_left_out():
    assert len(list((files(sql) / "examples").iterdir())) == len(ANSWERS) + 2


def test_no_view_calls_if():
    """It is stored as a function that DuckDB 1.4, the oldest client, does not have."""
    views = (files(sql) / "views").iterdir()
    assert [view.name for view in views if re.search(r"\bif\(", view.read_text("utf-8"))] == []
