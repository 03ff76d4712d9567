"""What a shop already holds. The item is 100 units of work over 20 days: 5 a day."""

import pytest

from support.yards import TWO_SHOPS, day, item, lookup, rows, run, write_yard


def booked(yard, start, due, *reports):
    """A's booked work on each of the next 12 days."""
    items = [
        item("x", work=100, start=start, due=due, partner_id="A"),
        item("other", start=-30, due=-20, partner_id="A"),
    ]
    files = {"items": [row | {"release_date": day(-30)} for row in items]}
    if reports:
        files["progress"] = [{"item_id": "x"} | report for report in reports]
    run(write_yard(yard, partners=TWO_SHOPS, **files))
    query = "select booked_work from partner_loads where partner_id = 'A' order by day limit 12"
    return pytest.approx([work for (work,) in rows(yard, query)])


OTHER_SHIPPED = {"item_id": "other", "report_date": day(-20), "stage": "shipped"}


def report(ago, **what):
    return {"report_date": day(-ago)} | what


def test_at_a_shop_that_never_reported_it_runs_at_its_planned_rate(tmp_path):
    assert booked(tmp_path, -10, 10) == [5] * 10 + [0] * 2


def test_at_a_shop_that_reports_unreported_work_is_not_done(tmp_path):
    assert booked(tmp_path, -10, 10, OTHER_SHIPPED) == [10] * 10 + [0] * 2
    assert lookup(tmp_path, "select partner_id, backlog_days from partner_capacities") == {
        "A": 10,
        "B": 0,
    }


def test_what_remains_is_spread_over_the_days_left(tmp_path):
    assert (
        booked(tmp_path, -10, 10, OTHER_SHIPPED, report(1, percent_done=20)) == [8] * 10 + [0] * 2
    )


def test_progress_is_not_subtracted_twice(tmp_path):
    reports = report(6, percent_done=30), report(4, stage="fitted"), report(2, percent_done=60)
    assert booked(tmp_path, -10, 10, OTHER_SHIPPED, *reports) == [4] * 10 + [0] * 2


def test_a_report_from_the_future_is_not_seen(tmp_path):
    assert (
        booked(tmp_path, -10, 10, OTHER_SHIPPED, report(-1, stage="shipped")) == [10] * 10 + [0] * 2
    )


@pytest.mark.parametrize("stage", ["shipped", "cancelled"])
def test_finished_work_frees_its_slots(tmp_path, stage):
    assert booked(tmp_path, -10, 10, OTHER_SHIPPED, report(1, stage=stage)) == [0] * 12


def test_an_inspection_after_shipping_does_not_reopen_it(tmp_path):
    reports = report(3, stage="shipped"), report(1, stage="inspected")
    assert booked(tmp_path, -10, 10, OTHER_SHIPPED, *reports) == [0] * 12


def test_overdue_work_gets_the_minimum_cycle(tmp_path):
    assert booked(tmp_path, -23, -3, OTHER_SHIPPED, report(5, stage="fitted")) == [12] * 5 + [0] * 7


def test_overdue_work_without_a_report_is_all_still_to_do(tmp_path):
    assert booked(tmp_path, -23, -3, OTHER_SHIPPED) == [20] * 5 + [0] * 7


def test_a_shop_that_never_reported_finishes_on_time_with_a_warning(tmp_path):
    assert booked(tmp_path, -23, -3) == [0] * 12
    query = "select partner_id from warnings where kind = 'never_reported'"
    assert rows(tmp_path, query) == [("A",)]


def test_a_shop_gone_silent_is_named(tmp_path):
    booked(tmp_path, -10, 10, OTHER_SHIPPED)
    warnings = lookup(tmp_path, "select kind, message from warnings where partner_id = 'A'")
    assert str(day(-20)) in warnings["stale_progress"]


def test_an_item_that_a_shop_reports_on_is_at_that_shop(tmp_path):
    progress = [{"item_id": "x", "partner_id": "B", "report_date": day(0), "percent_done": 50}]
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=[item("x")], progress=progress))
    assert rows(tmp_path, "select partner_id, remaining_work from open_work") == [("B", 5)]
    assert rows(tmp_path, "from allocations") == []
