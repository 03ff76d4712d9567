"""What Yardload says is what then happens, and nothing is presumed in silence."""

import shutil
from dataclasses import replace

import highspy
import pytest

from yardload.api import Closure, Planner, Scenario

from support.yards import TWO_SHOPS, day, item, lookup, rows, run, write_yard

DATES = "select family, item_id, expected_date, safe_date from forecasts order by all"
PAINTED = {"needs_painting": "yes", "surface_m2": 2, "paint_cycle_days": 5}
PAINTING = "painting.enabled = true"


def planner_of(root):
    return Planner(root, "day shift", write_files=False)


def days_late(root):
    return rows(root, "select days_late from outlook")[0][0]


def ways(root):
    return lookup(root, "select item_id, partner_id || painter_id from items")


def at_a(name, work=10, start=-8, due=1, **more):
    return item(name, work, start, due, partner_id="A", release_date=day(start), **more)


def test_pinning_work_that_came_placed_changes_no_date(tmp_path):
    welded = f"item_id,report_date,stage\nw,{day(-1)},welded"
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=[at_a("w"), at_a("x")], progress=welded))
    before = rows(tmp_path, DATES)
    planner_of(tmp_path).pin(["w", "x"])
    assert rows(tmp_path, DATES) == before


def test_a_change_remembers_the_days_off_of_weeks_ago(tmp_path):
    # Every job takes 30 days on which the yard works, and it was shut from day -49 to day -36.
    def shipped(start):
        return [d for d in range(start, 99) if not -49 <= d <= -36][30]

    starts = range(-120, 0)
    write_yard(
        tmp_path,
        partners="partner_id,family,capacity_per_day\nA,spool,100",
        calendar=f"day,to_day,capacity_factor\n{day(-49)},{day(-36)},0",
        items=[at_a(f"x{start}", 1, start, start + 31) for start in starts],
        progress=[
            {"item_id": f"x{start}", "stage": "shipped", "report_date": day(shipped(start))}
            for start in starts
            if shipped(start) < 0
        ],
    )
    run(tmp_path)
    before = rows(tmp_path, DATES)
    planner_of(tmp_path).pin("x-1")
    assert rows(tmp_path, DATES) == before
    assert rows(tmp_path, "select min(day), count(*) from short_days where partner_id = 'A'") == [
        (day(-49), 14)
    ]


def test_a_closed_shop_makes_nothing(tmp_path):
    # Half of the 20 planned days have gone by at a shop that never reports.
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=[at_a("x", 100, -10, 10)]))
    planner_of(tmp_path).close("A", day(0), day(11), "flood")
    left = "select remaining_work, expected_date from items join forecasts using (item_id)"
    # The 50 that are left take one crew 10 days, from day 12.
    assert rows(tmp_path, left) == [(50, day(21))]
    for night in (1, 12):
        run(tmp_path, day(night))
        assert rows(tmp_path, left) == [(50, day(21))]


def test_refused_or_remarked_work_is_never_taken_to_be_finished(tmp_path):
    said = f"item_id,report_date,stage,remark\nrefused,{day(0)},refused,\nremarked,{day(0)},,no gas"
    items = [at_a(name) for name in ("refused", "remarked", "silent")]
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=items, progress=said), day(1))
    left = lookup(tmp_path, "select item_id, remaining_work from items where is_open")
    assert left == {"refused": 10, "remarked": 10}
    moves = planner_of(tmp_path).rescue().moves
    assert moves["item_id", "to", "because"].rows() == [("refused", "B", "refused")]
    assert rows(tmp_path, "select open_items, presumed_items from outlook") == [(2, 1)]
    [(message,)] = rows(tmp_path, "select message from warnings where kind = 'presumed_finished'")
    assert message.startswith("1 of the items at A (10 m)")


def test_shipping_ends_the_hold_on_the_painting_too(tmp_path):
    partners = TWO_SHOPS + "P,paint,10"
    run(write_yard(tmp_path, PAINTING, partners=partners, items=[item("x", **PAINTED)]))
    planner_of(tmp_path).issue()
    planner_of(tmp_path).hold("x", "design query")
    run(write_yard(tmp_path, progress=f"item_id,report_date,stage\nx,{day(1)},shipped"), day(1))
    assert rows(tmp_path, "select state, paint_state from items") == [("shipped", "issued")]


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    """A makes x and y, and can send them only to P. B, blocked at first, can send only to Q."""
    root = write_yard(
        tmp_path_factory.mktemp("issued"),
        PAINTING,
        partners=TWO_SHOPS + "P,paint,10\nQ,paint,10",
        routes="partner_id,painter_id\nA,P\nB,Q",
        policies=f"partner_id,blocked,to_date\nB,yes,{day(0)}",
        items=[item(name, package_id="deck", **PAINTED) for name in "xy"],
    )
    run(root)
    planner_of(root).issue()
    run(root, day(1))
    return root


@pytest.fixture
def root(issued, tmp_path):
    return shutil.copytree(issued, tmp_path / "yard")


def test_nothing_stays_routed_to_a_closed_painter(root):
    planner = planner_of(root)
    said = planner.what_if(Scenario(closures=[Closure("P", day(1), day(40))])).outlook
    planner.close("P", day(1), day(40), "the booth burnt down")
    harm, rescue = days_late(root), planner.rescue()
    assert rescue.moves["item_id", "from", "to", "because"].rows() == [
        row for name in "xy" for row in ((name, "A", "B", "no_painter"), (name, "P", "Q", "closed"))
    ]
    assert set(rescue.moves["package_id", "expected_after"].rows()) == {("deck", day(15))}
    assert rescue.moves["expected_before"].min() > day(40)
    planner.apply_rescue(rescue)
    assert ways(root) == {"x": "BQ", "y": "BQ"}
    assert (days_late(root), rescue.moves["days_saved"].sum()) == (0, harm)
    assert said["plan", "days_late"].rows() == [("now", 0), ("unanswered", harm), ("answered", 0)]
    assert planner.rescue().moves.is_empty()


def test_an_item_can_be_left_out_of_a_rescue(root):
    planner = planner_of(root)
    planner.close("A", day(1), day(40), "flood")
    before, whole, part = days_late(root), planner.rescue(), planner.rescue(without="x")
    assert part.moves["item_id", "to"].rows() == [("y", "B"), ("y", "Q")]
    # Leaving out the maker's row alone takes along the painter that was chosen for it.
    planner.apply_rescue(replace(whole, moves=whole.moves[1:]))
    assert ways(root) == {"x": "AP", "y": "BQ"}
    assert part.moves["days_saved"].sum() == before - days_late(root)


def test_a_preview_comes_true_with_the_painter_that_it_names(root):
    planner = planner_of(root)
    planner.close("Q", day(9), day(29), "audit")
    [option] = [option for option in planner.preview("x") if not option.is_current]
    planner.reassign("x", "B", "has the jig", recall=True)
    assert (option.painter_id, ways(root)["x"]) == ("Q", "BQ")
    assert option.expected_date >= day(30)
    assert rows(root, "select expected_date, days_late from work_at_risk") == [
        (option.expected_date, option.days_late_change)
    ]


def test_moves_that_a_change_outdated_are_worked_out_for_whoever_looks(root):
    planner = planner_of(root)
    planner.close("A", day(1), day(40), "flood")
    planner.hold("x", "design query")
    assert rows(root, "select are_moves_current from plan_status") == [(False,)]
    assert planner.query("select distinct item_id from rescues").rows() == [("y",)]


def test_the_written_model_of_a_painted_night_is_the_one_that_was_solved(tmp_path):
    items = [item(f"x{n}", 4 + 3 * n, due=4 + n, **PAINTED) for n in range(5)]
    run(write_yard(tmp_path, PAINTING, partners=TWO_SHOPS + "P,paint,3\nQ,paint,1", items=items))
    highs = highspy.Highs()
    highs.setOptionValue("threads", 1)
    highs.readModel(str(planner_of(tmp_path).write_model(tmp_path / "night.mps")))
    highs.run()
    [(cost,)] = rows(tmp_path, "select objective_value from solves where family = 'spool'")
    assert highs.getObjectiveValue() == pytest.approx(cost, rel=2e-4)
