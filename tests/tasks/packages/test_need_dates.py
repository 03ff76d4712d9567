"""Need dates, holds with an end, material dates and receipts, over three nights with painting."""

import shutil

import pytest

from yardload.api import Planner, UsageError
from yardload.tasks.publish.results import open_results
from yardload.tasks.report.words import Words
from yardload.tasks.report.worklists import worklist_lines
from yardload.tasks.yard import Yard

from support.yards import day, item, lookup, rows, run, write_yard, yardload

DUE = "select item_id || ' ' || family, due_date from jobs where package_id = 'B1'"
AS_LISTED = {"bare spool": day(20), "coated spool": day(20), "coated paint": day(25)}


@pytest.fixture(scope="module")
def first_night(tmp_path_factory):
    def of(project, package, name, **more):
        return item(name, due=20, project_id=project, package_id=package, **more)

    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        "[painting]\nenabled = true\nstandard_cycle_days = 5",
        partners="partner_id,family,capacity_per_day\nA,spool,10\nP,paint,50",
        routes="partner_id,painter_id,transit_days\nA,P,2",
        items=[
            of("H1", "B1", "bare", partner_id="A"),
            of("H1", "B1", "coated", partner_id="A", needs_painting="yes", surface_m2=5),
            of("H1", "B2", "second", partner_id="A"),
            of("H2", "B2", "namesake", partner_id="A"),
            of("H2", "B3", "early", partner_id="A"),
            of("H2", "B3", "later", release_date=day(30))
            | {"start_date": day(30), "due_date": day(40)},
        ],
        packages=f"""
            project_id,package_id,need_date
            H2,B3,{day(35)}
            H2,B9,{day(35)}
            ,B2,{day(35)}
            H1,B2,{day(30)}
            H1,B2,{day(28)}
            H1,B1,
        """,
    )
    run(root)
    return root


@pytest.fixture
def yard(first_night, tmp_path):
    return shutil.copytree(first_night, tmp_path / "yard")


def marks(yard, night):
    with open_results(Yard.open(yard)) as db:
        lines = worklist_lines(db, Words("en"), night).filter(partner_id="A")
    return dict(lines["item_id", "mark"].rows())


def test_a_need_date_that_fits_no_package_or_disagrees_is_named(first_night):
    said = rows(
        first_night,
        "select message from warnings where kind = 'need_date'"
        " union all select cause from input_problems where file = 'packages.csv'",
    )
    unknown, several, twice = (
        [text for (text,) in said if word in text] for word in ("B9", "several", str(day(30)))
    )
    assert unknown == [
        "packages.csv, row 3: no item is in the package B9, so its need date is not used."
    ]
    assert len(several) == 1
    assert len(twice) == 1
    assert len(said) == 3  # a package that has no date yet is no fault
    assert lookup(first_night, "select package_id, need_date from need_dates") == {
        "B2": day(28),
        "B3": day(35),
    }


def test_an_item_to_come_counts_in_its_package_and_gets_no_shop(first_night):
    query = """
        select items, coming_items, expected_date, days_late, cause_code
        from packages where package_id = 'B3'
    """
    assert rows(first_night, query) == [(1, 1, day(40), 5, "unreleased")]
    assert not rows(first_night, "from jobs where item_id = 'later'")
    weeks = "select project_id, week, packages, ready_share from readiness order by all"
    assert rows(first_night, weeks) == [
        ("H1", day(21), 1, 1),
        ("H1", day(28), 1, 1),
        ("H2", day(14), 1, 1),
        ("H2", day(35), 1, 0),
    ]


def test_a_need_date_pulls_due_dates_forward_as_amendments_until_it_is_undone(yard):
    done = yardload("need", yard, "b1", "--on", day(15), "--who", "Kim")
    assert f"ready on {day(15)}" in done.stdout, done.stderr
    [(chance, safe)] = rows(
        yard, f"select ready_chance, safe_date from packages where need_date = '{day(15)}'"
    )
    assert f"is {chance:.0%}, and its safe date is {safe}." in " ".join(done.stdout.split())
    # Five days of painting and two on the road come before the need date.
    pulled = {"bare spool": day(15), "coated spool": day(8), "coated paint": day(15)}
    assert lookup(yard, DUE) == pulled
    assert f"Needed {day(15)}" in marks(yard, day(0))["bare"]
    run(yard, day(1))
    assert lookup(yard, DUE) == pulled
    Planner(yard, "Kim").undo()
    assert lookup(yard, DUE) == AS_LISTED
    assert not rows(yard, "from order_changes where change = 'changed' and partner_id = 'A'")


def test_a_later_need_date_puts_nothing_back_and_the_last_word_counts(yard):
    Planner(yard).need("B1", day(60))
    assert lookup(yard, DUE) == AS_LISTED
    run(write_yard(yard, packages=f"package_id,need_date\nB1,{day(50)}"), day(1))
    assert rows(yard, "select need_date from packages where package_id = 'B1'") == [(day(50),)]


def test_what_cannot_be_meant_is_refused(first_night):
    planner = Planner(first_night)
    for call, message in (
        (lambda: planner.need("B9", day(9)), "No item is in the package B9"),
        (lambda: planner.need("B2", day(9)), "is in H1.*H2. Name the project"),
        (lambda: planner.need("B1", day(9000)), "not within 3 years"),
        (lambda: planner.hold("bare", "why", until=day(0)), "must end after"),
        (lambda: planner.hold("bare", "why", until=day(5), release=True), "not both"),
    ):
        with pytest.raises(UsageError, match=message):
            call()
    assert not rows(first_night, "from decisions")


def test_a_hold_is_forecast_from_its_end_and_ends_by_itself(yard):
    planner, query = Planner(yard), "from forecasts where item_id = 'bare'"
    done = yardload("hold", yard, "bare", "--until", day(300), "--reason", "redesign")
    assert done.returncode == 0, done.stderr
    assert rows(yard, f"select expected_date > ?, cause_code {query}", day(300)) == [
        (True, "on_hold")
    ]
    planner.hold("bare", "sooner after all", until=day(2))
    assert f"On hold until {day(2)}" in marks(yard, day(0))["bare"]
    run(yard, day(2))
    assert rows(yard, "select state, held_until from jobs where item_id = 'bare'") == [
        ("issued", None)
    ]


def test_a_material_date_reaches_the_painted_package_and_the_shop_and_can_be_undone(yard):
    done = yardload("material", yard, "coated", "--on", day(40), "--who", "Kim")
    assert done.returncode == 0, done.stderr
    query = "select expected_date >= ?, cause_code from packages where package_id = 'B1'"
    assert rows(yard, query, day(40 + 5)) == [(True, "material")]
    assert f"Material comes {day(40)}" in marks(yard, day(0))["coated"]
    planner = Planner(yard, "Kim")
    assert planner.story("coated")["event"].to_list()[-1] == "material_date"
    planner.undo()
    assert rows(yard, "select days_late from packages where package_id = 'B1'") == [(0,)]


def test_a_package_is_in_hand_when_it_is_received_and_its_shop_is_judged_by_shipping(yard):
    progress = f"""
        item_id,stage,report_date
        second,shipped,{day(2)}
        second,입고,{day(5)}
        namesake,Received,{day(4)}
    """
    run(write_yard(yard, progress=progress), day(6))
    jobs = "select state, stage, shipped_on, received_on from jobs where package_id = 'B2'"
    assert rows(yard, f"{jobs} order by project_id") == [
        ("shipped", "received", day(2), day(5)),
        ("shipped", "received", day(4), day(4)),
    ]
    ready = "select project_id, expected_date from packages where package_id = 'B2'"
    assert lookup(yard, ready) == {"H1": day(5), "H2": day(4)}
