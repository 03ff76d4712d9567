"""The order of a shop's list. A makes 10 a day, and one item can take half of that."""

import pytest

from yardload.api import Planner
from yardload.tasks.night.upgrade import latest
from yardload.tasks.warehouse.database import sandbox
from yardload.tasks.yard import Yard

from support.yards import day, item, lookup, rows, run, write_yard

ONE_SHOP = "partner_id,family,capacity_per_day\nA,spool,10"
LIST = "select item_id from jobs where is_open order by sequence"


def listed(root):
    return [name for (name,) in rows(root, LIST)]


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    items = [
        *(item(f"large{n}", 10, due=20, package_id="large") for n in range(3)),
        *(item(f"huge{n}", 100, due=20, package_id="huge") for n in range(2)),
        item("small", 2, due=22, package_id="small"),
        item("loose", 2, due=25),
        item("far", 2, due=40, package_id="far"),
        item("has", 1, due=5, package_id="short"),
        item("lacks", 1, due=5, package_id="short", material_date=day(49)),
        item("unneeded", 1, due=6, package_id="unneeded"),
    ]
    items = [each | {"urgency": "normal"} for each in items]
    needs = f"package_id,need_date\nunneeded,{day(60)}"
    root = write_yard(
        tmp_path_factory.mktemp("lists"), partners=ONE_SHOP, items=items, packages=needs
    )
    run(root)
    return root


def test_small_remainders_go_first_and_what_cannot_be_installed_last(root):
    assert lookup(root, "select package_id, put_off_days from package_priorities") == {
        "small": 0.8,  # 4 days for each day of work
        "far": 0.8,
        "large": 12,
        "huge": 14,  # and not 80
        "short": 45 + 0.8,  # complete on day 50 at best, and due on day 5
        "unneeded": 54 + 0.4,
    }
    assert listed(root) == [
        *("small", "loose", "large0", "large1", "large2", "huge0", "huge1"),
        *("far", "has", "lacks", "unneeded"),
    ]


def test_hurried_work_gives_way_by_the_days_that_its_packing_saves(root):
    yard = Yard.open(root)
    with sandbox(yard, "a test") as db:
        db.execute("update shop_habits set days_after = if(urgency = 'normal', 6, 2)")
        db.execute("update jobs set urgency = 'quasi_urgent' where item_id in ('far', 'large0')")
        latest(db, yard).run("night/macros", "forecast/priorities")
        days = dict(
            db.execute("select package_id, put_off_days from package_priorities").fetchall()
        )
    assert (days["far"], days["large"]) == (4 + 0.8, 12)


def test_only_a_new_need_date_alters_the_order_before_the_next_night(root):
    planner, before = Planner(root, write_files=False), listed(root)
    planner.expect_material("lacks", day(1))
    assert listed(root) == before
    planner.undo()
    planner.need("unneeded", day(6))
    assert listed(root)[0] == "unneeded"
    planner.undo()
    assert listed(root) == before
