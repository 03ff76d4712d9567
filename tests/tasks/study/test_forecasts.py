"""A backfill's forecasts. Every job is due in 20 days, and ships after 24."""

import pytest

from yardload.api import Planner

from support.yards import day, item, rows, write_yard

FORECASTS = "select * exclude (study_id) from study.forecasts where run_date = ? order by item_id"


def write(root, later_days=24):
    """Two jobs a day for 80 days. Those that ship after day -7 take `later_days`."""
    jobs = [(f"{start}/{n}", start) for start in range(-80, 1) for n in range(2)]
    return write_yard(
        root,
        partners="partner_id,family,capacity_per_day\nA,spool,100\nB,spool,100",
        items=[
            item(name, 1, start, start + 20, historical_partner_id="A", release_date=day(start))
            for name, start in jobs
        ],
        progress=[
            {
                "item_id": name,
                "stage": "shipped",
                "report_date": day(start + (later_days if start + 24 > -7 else 24)),
            }
            for name, start in jobs
        ],
    )


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    root = write(tmp_path_factory.mktemp("played"))
    Planner(root).backfill(day(-7), day(0), mode="forecast", name="proof")
    return root


def test_each_weeks_forecasts_are_judged_beside_slip_and_the_due_date(played):
    # 24 days' jobs are open. The due date is 4 days early, but for those due 1 to 3 days ago.
    due_error = pytest.approx((21 * 4 + 3 + 2 + 1) / 24)
    query = """select run_date, forecasts_judged, error_days, slip_error_days, due_error_days,
        safe_share from study.forecast_accuracy order by run_date"""
    assert rows(played, query) == [(day(night), 48, 0, 0, due_error, 1) for night in (-7, 0)]


def test_the_report_opens_with_the_verdict_and_names_the_nights(played):
    report = (played / "out/studies/proof/report.html").read_text()
    assert "about as close as the better of the simple rules" in report
    assert "Over 96 forecasts they were 0.0 days off" in report
    assert "3.8 days off" in report
    assert f"{day(-7)}, {day(0)}." in report


def test_a_replay_forecasts_alike_and_sees_nothing_later(played, tmp_path):
    Planner(write(tmp_path, later_days=30)).backfill(day(-7), day(-6), name="proof")
    assert rows(tmp_path, FORECASTS, day(-7)) == rows(played, FORECASTS, day(-7))
    assert rows(tmp_path, "select error_days from study.forecast_accuracy") == [(6,)]
    report = (tmp_path / "out/studies/proof/report.html").read_text()
    assert (
        report.index("Verdict") < report.index("would have had a spread") < report.index("<table")
    )
