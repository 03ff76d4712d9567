"""What a shop already holds. One night has a shop for each case, and each shop has one item of
100 units of work over 20 days: 5 a day."""

import pytest

from support.yards import TWO_SHOPS, day, item, lookup, rows, run, write_yard

HALFWAY, OVERDUE = {"start": -10, "due": 10}, {"start": -23, "due": -3}


def report(ago, **what):
    return {"report_date": day(-ago)} | what


# By shop: its item's dates and the reports on it. With None, the shop has never reported at all;
# the others have reported that they shipped an older item 20 days ago.
SHOPS = {
    "never_reported": (HALFWAY, None),
    "silent": (HALFWAY, []),
    "a_fifth_done": (HALFWAY, [report(1, percent_done=20)]),
    "reported_thrice": (
        HALFWAY,
        [report(6, percent_done=30), report(4, stage="fitted"), report(2, percent_done=60)],
    ),
    "ships_tomorrow": (HALFWAY, [report(-1, stage="shipped")]),
    "shipped": (HALFWAY, [report(1, stage="shipped")]),
    "cancelled": (HALFWAY, [report(1, stage="cancelled")]),
    "inspected_late": (HALFWAY, [report(3, stage="shipped"), report(1, stage="inspected")]),
    "overdue_fitted": (OVERDUE, [report(5, stage="fitted")]),
    "overdue_silent": (OVERDUE, []),
    "overdue_never_reported": (OVERDUE, None),
}


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    items, progress = [], []
    for shop, (dates, reports) in SHOPS.items():
        held = {"partner_id": shop, "release_date": day(-30)}
        items += [
            item(f"x_{shop}", 100, **dates, **held),
            item(f"old_{shop}", 10, -30, -20, **held),
        ]
        if reports is not None:
            progress.append(report(20, item_id=f"old_{shop}", stage="shipped"))
            progress += [{"item_id": f"x_{shop}"} | each for each in reports]
    partners = [
        {"partner_id": shop, "family": "spool", "capacity_per_day": 10} for shop in [*SHOPS, "idle"]
    ]
    root = tmp_path_factory.mktemp("yard")
    run(write_yard(root, partners=partners, items=items, progress=progress))
    return root


def booked(yard, shop):
    """The shop's booked work on each of the next 12 days."""
    query = "select booked_work from partner_loads where partner_id = ? order by day limit 12"
    return pytest.approx([work for (work,) in rows(yard, query, shop)])


def test_at_a_shop_that_never_reported_it_runs_at_its_planned_rate(yard):
    assert booked(yard, "never_reported") == [5] * 10 + [0] * 2


def test_at_a_shop_that_reports_unreported_work_is_not_done(yard):
    assert booked(yard, "silent") == [10] * 10 + [0] * 2
    backlog = lookup(yard, "select partner_id, backlog_days from partner_capacities")
    assert (backlog["silent"], backlog["idle"]) == (10, 0)


def test_what_remains_is_spread_over_the_days_left(yard):
    assert booked(yard, "a_fifth_done") == [8] * 10 + [0] * 2


def test_progress_is_not_subtracted_twice(yard):
    assert booked(yard, "reported_thrice") == [4] * 10 + [0] * 2


def test_a_report_from_the_future_is_not_seen(yard):
    assert booked(yard, "ships_tomorrow") == [10] * 10 + [0] * 2


@pytest.mark.parametrize("shop", ["shipped", "cancelled"])
def test_finished_work_frees_its_slots(yard, shop):
    assert booked(yard, shop) == [0] * 12


def test_an_inspection_after_shipping_does_not_reopen_it(yard):
    assert booked(yard, "inspected_late") == [0] * 12


def test_overdue_work_gets_the_minimum_cycle(yard):
    assert booked(yard, "overdue_fitted") == [12] * 5 + [0] * 7


def test_overdue_work_without_a_report_is_all_still_to_do(yard):
    assert booked(yard, "overdue_silent") == [20] * 5 + [0] * 7


def test_a_shop_that_never_reported_finishes_on_time_with_a_warning(yard):
    assert booked(yard, "overdue_never_reported") == [0] * 12
    query = "select partner_id from warnings where kind = 'never_reported' order by all"
    assert rows(yard, query) == [("never_reported",), ("overdue_never_reported",)]


def test_a_shop_gone_silent_is_named(yard):
    warnings = lookup(yard, "select kind, message from warnings where partner_id = 'silent'")
    assert str(day(-20)) in warnings["stale_progress"]


def test_an_item_that_a_shop_reports_on_is_at_that_shop(tmp_path):
    progress = [{"item_id": "x", "partner_id": "B", "report_date": day(0), "percent_done": 50}]
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=[item("x")], progress=progress))
    assert rows(tmp_path, "select partner_id, remaining_work from open_work") == [("B", 5)]
    assert rows(tmp_path, "from allocations") == []
