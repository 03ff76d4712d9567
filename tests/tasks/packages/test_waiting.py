"""Three like shops ship an item a day, and then nothing for ten days. Only one has no excuse."""

import pytest

from yardload.api import Planner

from support.exchange import Visitor
from support.yards import TWO_SHOPS, day, item, lookup, rows, run, write_yard, yardload

SHOPS = ("IDLE", "DATED", "UNDATED")


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    items, progress, shortages = [], [], []
    for shop in SHOPS:
        for start in range(-45, 0):
            name = f"{shop}{-start}"
            given = {"partner_id": shop, "release_date": day(start)}
            items.append(item(name, start=start, due=start + 4, **given))
            if start < -12:
                for stage, after in (("started", 1), ("shipped", 2)):
                    progress.append(
                        {"item_id": name, "stage": stage, "report_date": day(start + after)}
                    )
            elif shop != "IDLE":
                comes = day(5) if shop == "DATED" else ""
                shortages.append({"item_id": name, "material_date": comes, "status": "missing"})
    partners = [{"partner_id": shop, "family": "spool", "capacity_per_day": 10} for shop in SHOPS]
    root = tmp_path_factory.mktemp("yard")
    run(write_yard(root, partners=partners, items=items, progress=progress, shortages=shortages))
    return root


def blamed(yard):
    query = """
        select
            partner_id,
            stalled_since is not null or on_time_rate < 1 or late_work > 0
            or measured_capacity < 9.5
        from partner_capacities qualify run_date = max(run_date) over ()
    """
    return [shop for shop, is_blamed in lookup(yard, query).items() if is_blamed]


def test_waiting_for_material_is_held_against_no_shop_then_or_later(yard):
    assert blamed(yard) == ["IDLE"]
    warned = "select distinct partner_id from warnings where kind in ('stalled', 'stale_progress')"
    assert rows(yard, warned) == [("IDLE",)]

    names = [f"{shop}{n}" for shop in SHOPS for n in range(1, 13)]
    run(write_yard(yard, receipts=[{"item_id": n, "자재상태": "입고"} for n in names]), day(1))
    assert blamed(yard) == ["IDLE"]
    # Only what was said to be missing starts anew.
    starts = "select partner_id, min(start_date) from jobs where is_open group by all"
    assert lookup(yard, starts) == {"IDLE": day(-12), "DATED": day(1), "UNDATED": day(1)}


def test_a_shops_page_shows_the_wait_and_its_refusal_reaches_the_package(tmp_path):
    at_a = {"partner_id": "A", "package_id": "B1"}
    items = [item("short", 1, material_date=day(4), **at_a), item("long", 1, **at_a)]
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=items))
    silent = "select partner_id from warnings where kind = 'never_reported'"
    assert rows(tmp_path, silent) == [("A",)]
    shop = Visitor(tmp_path, "A")
    assert f"Material comes {day(4)}" in shop.page()

    shop.say("started", "short")
    shop.say("refuse", "long", refuse_text="no jig")
    Planner(tmp_path, write_files=False).take_replies()

    assert rows(tmp_path, silent) == []
    found = " ".join(yardload("find", tmp_path, "B1").stdout.split())
    assert "These dates count on 1 item that a shop has refused." in found
