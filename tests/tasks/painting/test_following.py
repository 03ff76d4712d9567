"""An item's way from its maker to the yard, night by night and under a planner's hands."""

import shutil

import pytest
from openpyxl import load_workbook

from yardload.api import Closure, Planner, Scenario
from yardload.tasks.errors import UsageError
from yardload.tasks.report.words import Words

from support.yards import day, item, lookup, rows, run, write_yard

PARTNERS = """
    partner_id,family,capacity_per_day
    A,spool,10
    B,spool,10
    A,paint,10
    P,paint,10
    Q,paint,10
"""
ROUTES = "partner_id,painter_id,transit_days\nA,A,0\nA,Q,1\nB,P,1\nB,Q,2"
ITEMS = [
    item(name, work=5, needs_painting="yes", surface_m2=4, paint_cycle_days=8, package_id=name[0])
    for name in ("a1", "b1", "b2")
]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """a1 is made and painted by A, b1 and b2 go from B to P, and all have been told."""
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        "[painting]\nenabled = true\n",
        partners=PARTNERS,
        routes=ROUTES,
        items=ITEMS,
        pins="item_id,partner_id\na1,A\nb1,B\nb2,B",
        policies="partner_id,family,load_factor\nQ,paint,0.01",
    )
    run(root)
    Planner(root, write_files=False).issue()
    assert ways(root) == {"a1": "AA", "b1": "BP", "b2": "BP"}
    return root


def ways(root):
    return lookup(root, "select item_id, partner_id || painter_id from items")


def pending(root):
    return rows(
        root,
        "select family, partner_id, item_id, change, detail from order_changes"
        " where issued_at is null order by all",
    )


def report(root, night, *lines):
    text = "\n".join(f"{name},{day(night)},{stage},{shop}" for name, stage, shop in lines)
    write_yard(root, **{f"progress_{night}": f"item_id,report_date,stage,partner_id\n{text}"})
    run(root, day(night))


def test_a_change_of_painter_is_an_amendment_to_the_maker(root, planner):
    assert [option.partner_id for option in planner.preview("b1", family="paint")] == ["P", "Q"]
    assert planner.explain("b1", family="paint").ruled_out == {"A": "route"}
    with pytest.raises(UsageError, match=r"b1 to A \(route\)"):
        planner.reassign("b1", "A", "nearer", family="paint", recall=True)
    planner.reassign("b1", "Q", "a special coat", recall=True)  # Q only paints
    assert pending(root) == [
        ("paint", "P", "b1", "cancelled", None),
        ("paint", "Q", "b1", "new", None),
        ("spool", "B", "b1", "changed", "painter_id P → Q"),
    ]
    planner.issue()
    run(root, day(1))
    assert (ways(root)["b1"], pending(root)) == ("BQ", [])


def test_the_painter_follows_a_new_maker_and_comes_back_with_an_undo(root, planner):
    planner.reassign("b1", "A", "B is short of welders", recall=True)
    assert ways(root)["b1"] == "AA"
    planner.undo()
    assert (ways(root)["b1"], pending(root)) == ("BP", [])


def test_a_rescue_of_both_maker_and_painter_can_be_issued_or_undone(root, planner, tmp_path):
    write_yard(root, routes="partner_id,painter_id\nA,A\nA,Q\nB,P")
    run(root, day(1))
    planner.close("A", day(1), day(60), "flooded")
    planner.apply_rescue(planner.rescue("A"))
    assert ways(root)["a1"] == "BP"
    twin = shutil.copytree(root, tmp_path / "twin")

    planner.issue()
    assert (ways(root)["a1"], pending(root)) == ("BP", [])
    Planner(twin, "Kim", write_files=False).undo()
    assert (ways(twin)["a1"], pending(twin)) == ("AA", [])


def test_a_slip_upstream_moves_the_load_downstream(root, planner):
    first_booked = (
        "select min(day) from partner_loads where partner_id = 'P' and booked_work + new_work > 0"
        " and run_date = (select run_date from latest_run)"
    )
    assert rows(root, first_booked) == [(day(10),)]
    planner.close("B", day(0), day(19), "flooded")
    [(leaves,)] = rows(
        root, "select min(expected_date) from forecasts where partner_id = 'B' group by all"
    )
    assert leaves >= day(20)
    assert rows(root, first_booked) == [(leaves,)]
    assert pending(root) == []  # a forecast is no amendment
    [(expected, family, stage)] = rows(
        root, "select expected_date, family, cause_stage from packages where package_id = 'b'"
    )
    assert (family, stage) == ("paint", "making")
    assert expected >= day(28)
    assert lookup(root, "select item_id, late_chance from item_outlook")["b1"] == 1


def test_a_rescue_takes_from_a_closed_painter_what_has_not_left_its_maker(root, planner):
    report(root, 2, ("b1", "shipped", "B"))
    planner.close("P", day(2), day(40), "the booth burnt down")
    causes = lookup(root, "select item_id, cause_stage from forecasts where partner_id = 'P'")
    assert causes == {"b1": "painting", "b2": "painting"}
    rescue = planner.rescue()
    assert rescue.moves["family", "item_id", "from", "to"].rows() == [("paint", "b2", "P", "Q")]
    assert rescue.moves["days_saved"][0] > 20
    planner.apply_rescue(rescue)
    with pytest.raises(UsageError, match="b1 has left its maker"):
        planner.reassign("b1", "Q", "too", recall=True)
    planner.refuse("b1", "P sends it on", family="paint")
    assert ways(root) == {"a1": "AA", "b1": "BQ", "b2": "BQ"}


def test_an_item_is_in_hand_once_it_is_painted(root):
    states = "select item_id, [state, paint_state] from items"
    in_hand = "select package_id, items_in_hand from packages"
    report(root, 3, ("a1", "shipped", "A"), ("b1", "shipped", "B"), ("b2", "cancelled", "B"))
    assert lookup(root, in_hand) == {"a": 0, "b": 0}
    assert ("paint", "P", "b2", "cancelled", None) in pending(root)
    report(root, 5, ("a1", "started", "A"), ("b1", "painted", "P"))
    assert lookup(root, states) == {
        "a1": ["shipped", "started"],
        "b1": ["shipped", "shipped"],
        "b2": ["cancelled", "cancelled"],
    }
    assert lookup(root, in_hand) == {"a": 0, "b": 1}
    assert rows(root, "select shipped_on, painted_on from items where item_id = 'b1'") == [
        (day(3), day(5))
    ]
    report(root, 6, ("b1", "rework", "B"))
    assert lookup(root, states)["b1"] == ["started", "issued"]


def test_a_held_item_takes_no_slots_at_its_painter(root, planner):
    at_p = (
        "select sum(booked_work + new_work) from partner_loads"
        " where partner_id = 'P' and run_date = (select run_date from latest_run)"
    )
    planner.hold("b1", "a design query")
    assert rows(root, at_p) == [(pytest.approx(4),)]
    report(root, 1, ("b2", "on_hold", "B"))
    assert rows(root, at_p) == [(0,)]
    planner.hold(["b1", "b2"], "answered", release=True)
    assert rows(root, at_p) == [(pytest.approx(8),)]


def test_a_night_that_changes_the_maker_chooses_the_painter_anew(root, planner):
    planner.recall("b1", "B has doubts")
    report(root, 1, ("b1", "refused", "B"))
    assert ways(root) == {"a1": "AA", "b1": "AA", "b2": "BP"}
    assert ("paint", "P", "b1", "cancelled", None) in pending(root)


@pytest.mark.usefixtures("writes_files")
@pytest.mark.parametrize("language", ["en", "ko"])
def test_worklists_tell_the_way_and_a_painters_comes_back_as_its_report(root, planner, language):
    write_yard(root, f'[painting]\nenabled = true\n[report]\nlanguage = "{language}"')
    planner.write_files(day(0))
    say, out = Words(language), root / "out" / str(day(0))

    def column(sheet, name):
        [cells] = [cells for cells in sheet.columns if cells[4].value == say(f"heading.{name}")]
        return cells[5:]

    makers, painters = (load_workbook(out / f"worklist_{shop}.xlsx") for shop in "BP")
    assert [cell.value for cell in column(makers.active, "send_to")] == ["P", "P"]
    first = {
        name: column(painters.active, name)[0] for name in ("maker_id", "arrives_on", "started")
    }
    assert (first["maker_id"].value, first["arrives_on"].value.date()) == ("B", day(11))
    first["started"].value = column(painters.active, "painted")[1].value = day(1)
    column(makers.active, "shipped")[0].value = day(0)
    makers.save(root / "inbox/worklist_B.xlsx")
    painters.save(root / "inbox/worklist_P.xlsx")
    shutil.copy(out / "order_A.xlsx", root / "inbox")
    run(root, day(1))
    assert rows(root, "select message from input_problems where run_date = ?", day(1)) == []
    assert lookup(root, "select item_id, [state, paint_state] from items") == {
        "a1": ["issued", "issued"],
        "b1": ["shipped", "started"],
        "b2": ["shipped", "shipped"],
    }


def test_a_what_if_and_a_replay_route_the_painting(root, planner):
    planner.recall(["a1", "b1", "b2"], "to try something")
    tried = planner.what_if(Scenario(closures=[Closure("P", day(0), day(60))]))
    assert tried.moves.rows() == [("paint", "", name, "P", "Q") for name in ("b1", "b2")]

    history = {"historical_partner_id": "B", "historical_painter_id": "Q"}
    write_yard(root, items=[row | history for row in ITEMS])
    run(root, day(0))
    planner.backfill(day(0), day(0), name="past")
    assert rows(
        root,
        "select count(*) filter (partner_id = 'Q') from study.baseline_allocations"
        " where study_id = 'past' and family = 'paint' and plan = 'history'",
    ) == [(3,)]
