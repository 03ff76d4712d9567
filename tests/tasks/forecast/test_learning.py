"""A yard whose history arrives all at once. CS always takes 10 days there and SS 30, whatever the
plan says, so the right forecasts are known."""

import shutil
import sys

import numpy as np
import pytest

from yardload.api import Planner
from yardload.tasks.forecast.trees import can_grow
from yardload.tasks.publish.results import open_results
from yardload.tasks.report.pages import night_report
from yardload.tasks.report.words import Words
from yardload.tasks.yard import Yard

from support.yards import day, item, lookup, rows, run, write_yard

DAYS = {"CS": 10, "SS": 30}
EXPECTED = "select item_id, expected_date - run_date from forecasts"
ALL = "from forecasts order by item_id"


def write(root, days=DAYS, until=0, a_day=3):
    """Jobs of each material, daily for 100 days. Reports are written up to day `until`."""
    jobs = [
        (f"{m}{start}/{n}", m, start) for m in days for start in range(-99, 1) for n in range(a_day)
    ]
    return write_yard(
        root,
        partners="partner_id,family,capacity_per_day\nA,spool,100",
        items=[
            item(name, 1, start, start + 20, material=m, partner_id="A", release_date=day(start))
            for name, m, start in jobs
        ],
        progress=[
            {"item_id": name, "stage": "shipped", "report_date": day(start + days[m])}
            for name, m, start in jobs
            if start + days[m] <= until
        ],
    )


@pytest.fixture(scope="module")
def learnt(tmp_path_factory):
    root = write(tmp_path_factory.mktemp("learnt"))
    run(root)
    return root


@pytest.fixture
def root(learnt, tmp_path):
    return shutil.copytree(learnt, tmp_path / "yard")


def test_it_learns_what_each_kind_of_job_takes(learnt):
    expected = lookup(learnt, EXPECTED)
    assert [expected[name] for name in ("CS0/0", "CS-6/0", "SS0/0", "SS-12/0")] == [10, 4, 30, 18]
    query = "select item_id, (basis, cause_code, round(late_chance)) from forecasts"
    said = lookup(learnt, query)
    assert (said["CS0/0"], said["SS0/0"]) == (("learnt", "on_time", 0), ("learnt", "slow", 1))
    assert rows(learnt, "select max(safe_date - expected_date) <= 2 from forecasts") == [(True,)]


def test_later_reports_in_the_inbox_change_nothing_and_nor_does_a_rerun(learnt, root):
    run(write(root, until=40))
    assert rows(root, ALL) == rows(learnt, ALL)
    assert rows(root, "from forecast_models") == rows(learnt, "from forecast_models")


def test_a_closure_puts_off_what_was_learnt_by_its_length(learnt, root):
    Planner(root).close("A", day(5), day(16), "typhoon")
    before, after = lookup(learnt, EXPECTED), lookup(root, EXPECTED)
    assert [after[name] - before[name] for name in ("CS-6/0", "CS0/0", "SS0/0")] == [0, 12, 12]
    assert lookup(root, "select item_id, cause_code from forecasts")["CS0/0"] == "closed"


def test_past_forecasts_are_judged_as_their_jobs_ship(root):
    # The next two days' six jobs of each material ship as foreseen. CS was due 10 days later. SS
    # was overdue, so its due date says "tonight", which is 1 or 2 days off.
    run(write(root, until=2), day(2))
    query = """select run_date, forecasts_judged, error_days, due_error_days, bias_days, safe_share
        from forecast_accuracy"""
    assert rows(root, query) == [(day(2), 12, 0, (10 + 1.5) / 2, 0, 1)]
    assert rows(root, "select distinct run_date from forecasts") == [(day(2),)]
    with open_results(Yard.open(root)) as db:
        report = night_report(db, Words("en"), "yard", day(2))
    assert "Over 12 forecasts they were 0.0 days off" in report
    assert "Due date plus usual slip" in report


def test_jobs_that_are_all_alike_need_no_trees(tmp_path):
    run(write(tmp_path, days={"CS": 10}, a_day=6))
    assert rows(tmp_path, "select distinct basis from forecasts") == [("queue",)]
    assert lookup(tmp_path, EXPECTED)["CS0/0"] == 10


def test_without_lightgbm_the_report_says_so_and_nothing_is_called_learnt(root, monkeypatch):
    monkeypatch.setitem(sys.modules, "lightgbm", None)  # so that importing it fails
    can_grow.cache_clear()
    try:
        Planner(root).run(day(1))
    finally:
        can_grow.cache_clear()
    assert rows(root, "select distinct basis from forecasts") == [("queue",)]
    with open_results(Yard.open(root)) as db:
        assert "LightGBM cannot be loaded" in night_report(db, Words("en"), "yard", day(1))


def test_items_that_have_always_shipped_as_one_make_a_package_about_as_sure_as_each(tmp_path):
    # Each day's package of 12 ships whole, up to 6 days before or after it is due.
    took = dict(zip(range(-150, 1), np.random.default_rng(0).integers(14, 27, 151), strict=True))
    jobs = [(f"{start}/{n}", start) for start in took for n in range(12)]
    write_yard(
        tmp_path,
        partners="partner_id,family,capacity_per_day\nA,spool,100",
        items=[
            item(name, 1, at, at + 20, partner_id="A", release_date=day(at), package_id=f"P{at}")
            for name, at in jobs
        ],
        progress=[
            {"item_id": name, "stage": "shipped", "report_date": day(at + int(took[at]))}
            for name, at in jobs
        ],
    )
    run(tmp_path)
    query = """select avg(ready_chance), avg(1 - late_chance) from packages
        join forecasts using (package_id) where forecasts.due_date > forecasts.run_date + 6"""
    [(package, each)] = rows(tmp_path, query)
    # Seven days in thirteen are on time. On their own, 12 such items would be in 1 case of 1,700.
    assert each == pytest.approx(7 / 13, abs=0.2)
    assert each > package > 0.6 * each
