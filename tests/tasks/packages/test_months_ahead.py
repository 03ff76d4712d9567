"""Work against capacity by the week, and what-ifs that add items, a shop or a need date."""

import pytest

from yardload.api import Need, NewShop, Planner, Scenario, UsageError, YardloadError
from yardload.tasks.study.additions import MOST_PLACED

from support.yards import TWO_SHOPS, day, item, lookup, rows, run, write_yard, yardload


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    """Five days a week, A makes 10 a day of carbon steel, and B 4 of that or of stainless."""
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        """
        [calendar]
        working_week = ["mon", "tue", "wed", "thu", "fri"]
        [painting]
        enabled = true
        """,
        partners="partner_id,family,capacity_per_day\nA,spool,10\nB,spool,4\nP,paint,50",
        capabilities="partner_id,material\nA,CS\nB,CS\nB,SS",
        routes="partner_id,painter_id\nA,P\nB,P",
        calendar=f"partner_id,day,capacity_factor\nB,{day(22)},0",
        items=[
            item("held", 30, due=14, material="CS", partner_id="A", package_id="B1"),
            item("coming", 60, 14, 28, material="SS", release_date=day(14), package_id="B2"),
            item("far", 10, 175, 315, material="CS", release_date=day(175)),
        ],
    )
    run(root)
    return root


def weeks(rows_, group, *columns):
    own = rows_.filter(rows_["material_group"].eq_missing(group), family="spool")
    return own.sort("week").select(columns).rows()


def test_work_is_spread_over_worked_days_against_the_shops_that_can_make_it(yard):
    found = Planner(yard).query("from capacity_outlook")
    whole = weeks(found, None, "week", "work", "coming_work", "capacity")
    assert len(whole) == 26
    assert whole[:5] == [
        (day(0), 15, 0, 70),
        (day(7), 15, 0, 70),
        (day(14), 30, 30, 70),
        (day(21), 30, 30, 66),
        (day(28), 0, 0, 70),
    ]
    assert whole[-1][1] == pytest.approx(10 / 20, rel=0.02)  # of its twenty weeks
    assert weeks(found, "SS", "capacity", "shortfall")[1:4] == [(20, 0), (20, 10), (16, 14)]


def test_work_to_come_is_late_by_what_its_shops_cannot_do_in_time(yard):
    # Only B takes stainless. It can do 36 of the 60 in time, and 24 take 8.4 days at 20 a week.
    assert rows(yard, "select expected_date, days_late from packages where package_id = 'B2'") == [
        (day(28 + 9), 9)
    ]
    assert lookup(yard, "select item_id, expected_date from coming_jobs")["far"] == day(315)
    found = " ".join(yardload("find", yard, "coming").stdout.split())
    assert f"B2: It is unlikely to be ready on {day(28)}" in found
    assert Planner(yard).remedy("B2").obstacles["because"].to_list() == ["no_capacity"]


def test_more_capacity_brings_work_to_come_back_in_time(yard):
    outcome = Planner(yard).what_if(Scenario(capacities={"B": 7}))  # 63 in the nine days
    assert outcome.packages["package_id", "days_late_now", "days_late"].rows() == [("B2", 9, 0)]


def test_the_command_adds_a_shop_and_moves_a_date_and_names_the_first_week_short(yard):
    done = yardload("what-if", yard, "--shop", "N=1", "--like", "b", "--need", f"B2={day(21)}")
    assert done.returncode == 0, done.stderr
    # It still takes its two weeks from its release: 30 a week, against B's 20 and N's 5.
    assert f"Spools SS is first short in the week of {day(14)}, by 5.0 m" in done.stdout
    assert f"{day(28)} → {day(21)}" in done.stdout
    assert not rows(yard, "from need_dates")
    assert not rows(yard, "from partner_capacities where partner_id = 'N'")


def test_a_short_list_is_placed_and_painted_and_a_new_shop_takes_what_no_other_can(yard, tmp_path):
    added = [
        item("duplex", material="DSS", package_id="B7", needs_painting="yes", surface_m2=5),
        item("held", 999),  # known already
    ]
    path = write_yard(tmp_path, ship=added) / "inbox" / "ship.csv"
    scenario = Scenario(items=path, shops=[NewShop("N", 5)], needs=[Need("B7", day(40))])
    outcome = Planner(yard).what_if(scenario)
    assert outcome.outlook["open_items"].to_list() == [1, 2, 2]
    assert outcome.coming_items == 0
    placed = outcome.shops.filter(outcome.shops["items"] > 0)
    assert sorted(placed["partner_id"]) == ["N", "P"]
    assert outcome.packages.filter(package_id="B7")["need_date", "days_late"].rows() == [
        (day(40), 0)
    ]
    assert sum(work for (work,) in weeks(outcome.weeks, None, "work")[:2]) == pytest.approx(40)
    assert lookup(yard, "select item_id, work from jobs") == {"held": 30}


def test_a_long_list_is_answered_by_the_week(yard, tmp_path):
    count = MOST_PLACED + 1
    added = [item(f"N{n}", 1, 35, 42, material="CS") for n in range(count)]
    path = write_yard(tmp_path, ship=added) / "inbox" / "ship.csv"
    outcome = Planner(yard).what_if(Scenario(items=path))
    assert outcome.coming_items == count
    assert outcome.outlook["open_items"].to_list() == [1, 1, 1]
    assert weeks(outcome.weeks, None, "shortfall")[5] == (count - 70,)


def test_additions_that_cannot_be_meant_are_refused(yard, tmp_path):
    planner = Planner(yard)
    with pytest.raises(UsageError, match="no other shop has"):
        planner.what_if(Scenario(shops=[NewShop("a", 5)]))
    path = write_yard(tmp_path, ship="item_id,work,due_date\nX,1,soon") / "inbox" / "ship.csv"
    with pytest.raises(YardloadError, match=r"(?s)ship\.csv.*soon"):
        planner.what_if(Scenario(items=path))


def test_work_to_come_has_the_chance_of_the_yards_past_items(tmp_path):
    # Each past item left three days early. Without history, no day to spare is an even chance.
    starts = range(-70, -20)
    items = [item(f"x{n}", 1, n, n + 15, partner_id="A", release_date=day(n)) for n in starts]
    items += [item("new"), item("coming", 1, 30, 45, release_date=day(30), package_id="B1")]
    shipped = [{"item_id": f"x{n}", "stage": "shipped", "report_date": day(n + 12)} for n in starts]
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=items, progress=shipped))
    [(chance,)] = rows(tmp_path, "select ready_chance from packages")
    assert chance > 0.85
