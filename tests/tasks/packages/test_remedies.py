"""What would it take? Every shop makes 10 a day, and one item can take half of that."""

import shutil

import pytest

from yardload.api import ConflictError, Planner, UsageError
from yardload.app.remedies import obstacles
from yardload.tasks.publish.results import open_results
from yardload.tasks.report.pages import night_report
from yardload.tasks.report.words import Words
from yardload.tasks.yard import Yard

from support.yards import TWO_SHOPS, day, item, lookup, rows, run, write_yard, yardload

FIGURES = """select family, item_id, jobs.partner_id, sequence, expected_date, safe_date
    from forecasts join jobs using (family, item_id) order by all"""
READY = "select package_id, expected_date from packages"


def at(shop, name, work, due, package, material="steel", **more):
    known = {"partner_id": shop, "package_id": package, "material": material, "urgency": "normal"}
    return item(name, work, 0, due, **known, **more)


@pytest.fixture(scope="module")
def placed(tmp_path_factory):
    """Only A makes alloy. It holds 20 of work due on day 1, and then the package `deck`.

    C holds one item of 40, which takes it 8 days. D is on urgent work until day 10; B is idle.
    """
    root = write_yard(
        tmp_path_factory.mktemp("remedies"),
        "forecast.rescue_moves = 0",
        partners=TWO_SHOPS + "C,spool,10\nD,spool,10",
        capabilities="partner_id,material\nA,alloy\nB,steel\nC,copper\nD,steel\nD,brass",
        items=[
            *(at("A", f"a{n}", 5, 3, "hull", "alloy") for n in range(8)),
            *(at("A", f"d{n}", 5, 3, "deck", "alloy") for n in range(10)),
            at("C", "c", 40, 5, "mast", "copper"),
            *(at("D", f"u{n}", 50, 10, "", "brass") | {"urgency": "urgent"} for n in range(2)),
            at("D", "s", 5, 4, "stern"),
            at("B", "m", 5, 4, "bow", material_date=day(20)),
            item("later", 5, 30, 40, package_id="keel", release_date=day(30), material="steel"),
        ],
    )
    run(root)
    return root


@pytest.fixture
def root(placed, tmp_path):
    return shutil.copytree(placed, tmp_path / "yard")


def planner_of(root):
    return Planner(root, "day shift", write_files=False)


def check_comes_true_and_is_undone(root, remedy):
    planner, before = planner_of(root), rows(root, FIGURES)
    [(days_late,)] = rows(root, "select days_late from outlook")
    planner.apply_remedy(remedy)
    ready = lookup(root, READY)
    assert ready[remedy.package_id] == remedy.expected_after
    if remedy.by == remedy.need_date:
        chances = lookup(root, "select package_id, ready_chance from packages")
        assert chances[remedy.package_id] == pytest.approx(remedy.chance_after)
    assert all(
        ready[name] == then for name, then in remedy.losses["package_id", "expected_after"].rows()
    )
    assert rows(root, "select days_late from outlook") == [(days_late + remedy.days_late_change,)]
    with pytest.raises(ConflictError, match="Ask again"):
        planner.apply_remedy(remedy)
    planner.undo()
    assert rows(root, FIGURES) == before


def test_a_place_higher_on_the_list_and_what_others_lose(root):
    # The smaller `hull` takes days 0 to 3, and `deck` days 4 to 8, or 0 to 4 if it goes first.
    remedy = planner_of(root).remedy("deck", day(4))
    assert (remedy.expected_before, remedy.expected_after) == (day(8), day(4))
    assert (remedy.expedited.height, remedy.moves.height, remedy.overtime.height) == (10, 0, 0)
    assert remedy.losses["package_id", "expected_after", "days_lost"].rows() == [
        ("hull", day(8), 5)
    ]
    check_comes_true_and_is_undone(root, remedy)


def test_a_move_where_the_list_cannot_help(root):
    # It is at B after three days on the road, and takes one day there.
    remedy = planner_of(root).remedy("stern")
    assert (remedy.expected_before, remedy.expected_after) == (day(10), day(4))
    assert remedy.moves["item_id", "from", "to"].rows() == [("s", "D", "B")]
    assert remedy.expedited.is_empty()
    check_comes_true_and_is_undone(root, remedy)


def test_the_least_overtime_at_a_named_shop(root):
    # Six days at 5 leave 10 of the 40, which four days at 7.5 make up: two extra days.
    remedy = planner_of(root).remedy("mast")
    assert (remedy.expected_before, remedy.expected_after) == (day(7), day(5))
    assert remedy.extra_days["partner_id", "days"].rows() == [("C", 2)]
    assert remedy.expedited.is_empty()
    check_comes_true_and_is_undone(root, remedy)


def test_what_cannot_be_done_has_its_reason_and_its_earliest_date(placed):
    for package, because, earliest in (("bow", "material", 20), ("keel", "unreleased", 40)):
        remedy = planner_of(placed).remedy(package, day(4))
        assert (remedy.is_enough, remedy.is_empty) == (False, True)
        assert remedy.obstacles["because", "expected_date"].rows() == [
            (because, remedy.expected_after)
        ]
        assert day(earliest) <= remedy.expected_after == lookup(placed, READY)[package]


def test_a_package_in_time_takes_nothing_and_an_unknown_one_is_refused(placed):
    planner = planner_of(placed)
    remedy = planner.remedy("HULL")
    assert (remedy.is_enough, remedy.is_empty) == (True, True)
    assert planner.apply_remedy(remedy).change_id is None
    with pytest.raises(UsageError, match="No item is in the package funnel"):
        planner.remedy("funnel")


def test_the_command_says_how_sure_a_package_is_on_any_day(placed):
    said = " ".join(yardload("remedy", placed, "hull").stdout.split())
    chance = lookup(placed, "select package_id, ready_chance from packages")["hull"]
    assert f"Its chance of being ready by {day(3)} is {chance:.0%}. For a better chance" in said
    found = " ".join(yardload("find", placed, "HULL").stdout.split())
    assert f"hull: It may well miss {day(3)}. Each item is expected by {day(3)}" in found
    assert f"ready when needed is {chance:.0%}" in found
    assert planner_of(placed).remedy("hull", day(60)).chance_after > max(chance, 0.99)


def test_a_day_before_the_need_date_points_to_the_due_dates(placed):
    planner, hint = planner_of(placed), f"The shops still work to the need date of {day(5)}."
    assert hint in " ".join(obstacles(Words("en"), planner.remedy("mast", day(2))))
    assert not list(obstacles(Words("en"), planner.remedy("mast")))


def test_the_command_applies_it_and_the_next_night_keeps_it(root):
    # From day 1 on, A can make 15 a day, so the 50 of `deck` are done on day 3.
    said = yardload("remedy", root, "deck", "--apply").stdout
    assert f"deck can be ready on {day(3)} in place of {day(8)}" in said
    assert "first on the list of A" in said
    assert "Overtime at A" in said
    assert "hull" in said
    assert f"Its chance of being ready by {day(3)} would then be" in said
    run(root, day(1))
    first = rows(root, "select package_id from jobs where partner_id = 'A' order by sequence")
    assert first[0] == ("deck",)
    assert rows(root, "select max(capacity_factor) from short_days") == [(1.5,)]
    assert planner_of(root).story("d9")["event"].to_list().count("expedited") == 1


def test_the_report_does_not_call_a_need_date_a_due_date(placed):
    with open_results(Yard.open(placed)) as db:
        report = night_report(db, Words("en"), "yard", day(0))
    assert "<th>Needed or due</th>" in report


def test_undo_says_which_change_it_takes_back(root):
    planner_of(root).need("mast", day(9))
    said = yardload("undo", root, "--who", "day shift").stdout
    assert "Undone, as change 2. That takes back change 1 (need)." in said


def test_a_painter_follows_its_maker(tmp_path):
    urgent = [at("A", f"u{n}", 150, 30, "") | {"urgency": "urgent"} for n in range(2)]
    painted = {"needs_painting": "yes", "surface_m2": 2, "paint_cycle_days": 5}
    write_yard(
        tmp_path,
        "painting.enabled = true",
        partners=TWO_SHOPS + "P,paint,10\nQ,paint,10",
        routes="partner_id,painter_id\nA,P\nB,Q",
        items=[*urgent, at("A", "x", 5, 8, "deck", **painted)],
    )
    run(tmp_path)
    remedy = planner_of(tmp_path).remedy("deck")
    assert remedy.moves["item_id", "from", "to"].rows() == [("x", "A", "B"), ("x", "P", "Q")]
    assert remedy.expected_after < day(20) < day(30) < remedy.expected_before
    check_comes_true_and_is_undone(tmp_path, remedy)
