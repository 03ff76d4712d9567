"""What a night makes of painting. A makes and paints; B makes; P, Q and R only paint."""

import math

import pytest

from support.yards import day, item, lookup, plan_of, rows, run, write_yard

ON = "[painting]\nenabled = true\n"
PARTNERS = """
    partner_id,family,capacity_per_day
    A,spool,10
    B,spool,10
    S,steel,100
    A,paint,10
    P,paint,10
    Q,paint,10
    R,paint,10
"""
CAPABILITIES = """
    partner_id,family,material,max_weight_kg
    A,spool,CS,
    B,spool,CS,
    B,spool,SS,
    P,paint,,500
    Q,paint,,500
"""
ROUTES = "partner_id,painter_id,transit_days\nA,A,0\nA,P,1\nB,P,1\nB,Q,3"


def painted(item_id, **more):
    usual = {"family": "spool", "material": "CS", "needs_painting": "yes", "surface_m2": 1}
    return item(item_id, **{"work": 1, "release_date": day(0)} | usual | more)


def painters(root):
    return lookup(root, "select item_id, painter_id from paint_allocations")


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    unmeasured = {"surface_m2": ""}
    items = [
        painted("given", surface_m2=2.5, paint_cycle_days=6),
        painted("pipe", size=4, length_mm=2000, paint_due_date=day(30), **unmeasured),
        painted("weighed", size=4, wall_mm=10, weight_kg=157, **unmeasured),
        painted("bracket", family="steel", weight_kg=200, **unmeasured),
        painted("unmeasured", **unmeasured),
        painted("bare", needs_painting="no"),
        painted("stainless", material="SS"),
        painted("heavy", weight_kg=900),
        painted("stranded", material="SS", weight_kg=900),
        painted("for_q", painter_id="Q"),
        painted("placed", partner_id="B"),
        painted("long_gone", partner_id="B", start=-60, due=-40, release_date=day(-60)),
    ]
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        ON,
        partners=PARTNERS,
        capabilities=CAPABILITIES,
        routes=ROUTES,
        items=items,
        progress=f"item_id,report_date,stage\nlong_gone,{day(-40)},shipped",
    )
    run(root)
    return root


def test_the_surface_comes_from_the_best_source_at_hand(yard):
    found = rows(yard, "select item_id, work, work_basis from work_rates where family = 'paint'")
    assert {name: rest for name, *rest in found}.items() >= {
        "given": [2.5, "given"],
        "pipe": [pytest.approx(math.pi * 0.1143 * 2), "size_and_length"],
        "weighed": [pytest.approx(2), "weight"],  # a square metre of 10 mm weighs 78.5 kg
        "bracket": [5, "weight"],
        "unmeasured": [None, None],
    }.items()


def test_each_item_has_one_maker_and_at_most_one_painter(yard):
    made = rows(yard, "select item_id from allocations")
    assert len(made) == len(set(made)) == 9
    assert set(painters(yard)) == {
        *("given", "pipe", "weighed", "bracket", "stainless", "heavy", "placed")
    }
    assert rows(yard, "select count(*), count(distinct item_id) from items") == [(12, 12)]


def test_routes_and_the_painters_capabilities_decide_the_maker(yard):
    ways = lookup(yard, "select item_id, partner_id || painter_id from items")
    assert ways["heavy"] == "AA"  # only A can lift it, and only A sends to A
    assert ways["for_q"] == "BQ"
    assert {ways["stainless"], ways["placed"]} <= {"BP", "BQ"}


def test_a_maker_with_no_routes_may_send_to_any_painter(yard):
    routes = lookup(yard, "select painter_id, transit_days from routes where partner_id = 'S'")
    assert routes == dict.fromkeys("APQR", 1)


def test_what_no_route_can_serve_is_listed_with_the_reason(yard):
    assert rows(yard, "select item_id, family, reason from unallocated order by all") == [
        (
            "stranded",
            "spool",
            "No route leads from a shop that can make it to a painter that can take it: "
            "material rules out A; route rules out B.",
        ),
        (
            "unmeasured",
            "paint",
            "Its surface is not known: give it a surface_m2, a size and length, or a weight.",
        ),
    ]


def test_painting_is_due_a_cycle_after_the_making_unless_a_date_is_given(yard):
    due = lookup(yard, "select item_id, paint_due_date from items")
    assert [due[name] for name in ("given", "pipe", "heavy")] == [day(16), day(30), day(24)]


def test_what_was_shipped_long_before_needs_no_painter(yard):
    assert rows(yard, "select paint_state from items where item_id = 'long_gone'") == [(None,)]


def test_a_painter_is_booked_from_the_day_the_item_should_leave_its_maker(yard):
    leaves = lookup(yard, "select item_id, expected_date from forecasts where family != 'paint'")
    starts = lookup(yard, "select item_id, start_date from paint_allocations")
    assert starts.items() <= leaves.items()
    [(first, total)] = rows(
        yard,
        "select min(day), sum(new_work) from partner_loads where family = 'paint' and new_work > 0",
    )
    assert first == min(starts.values())
    assert total == pytest.approx(2.5 + math.pi * 0.1143 * 2 + 2 + 5 + 3)


def test_painting_in_house_is_preferred_where_it_costs_no_lateness(yard):
    ways = rows(
        yard, "select painter_id from paint_allocations where partner_id = 'A' group by painter_id"
    )
    assert ways == [("A",)]


def test_a_maker_whose_only_painter_is_swamped_is_passed_over(tmp_path):
    """B is idle and A is busy, but all that B makes must wait behind 40 days of work at P."""
    files = {
        "partners": PARTNERS,
        "routes": "partner_id,painter_id,transit_days\nA,Q,1\nB,P,1",
        "items": [
            painted("at_p", partner_id="S", family="steel", painter_id="P", surface_m2=400, due=2),
            painted("at_a", partner_id="A", work=30, needs_painting="no"),
            *(painted(f"new{number}", surface_m2=5) for number in range(3)),
        ],
    }
    run(on := write_yard(tmp_path / "on", ON, **files))
    run(off := write_yard(tmp_path / "off", **files))
    assert set(plan_of(off).values()) == {"B"}
    assert set(plan_of(on).values()) == {"A"}
    assert set(painters(on).values()) == {"Q"}


def test_with_painting_off_its_inputs_change_nothing(tmp_path):
    makers = "partner_id,family,capacity_per_day,paints\nA,spool,10,yes\nB,spool,20,no\n"
    plain = [
        item(f"s{n}", work=n + 1, due=8 + n, needs_painting="yes" if n < 2 else "no")
        for n in range(8)
    ]
    extras = {"surface_m2": 3, "paint_cycle_days": 9, "painter_id": "P"}
    run(before := write_yard(tmp_path / "before", partners=makers, items=plain))
    run(
        after := write_yard(
            tmp_path / "after",
            partners=makers + "P,paint,5,\n",
            items=[row | extras for row in plain],
            routes="partner_id,painter_id\nB,P",
        )
    )
    for table in ("allocations", "partner_loads", "jobs", "forecasts", "scorecards", "routes"):
        query = f"from {table} order by all"
        assert rows(after, query) == rows(before, query), table
    assert plan_of(after)["s0"] == plan_of(after)["s1"] == "A"  # the maker that paints
    assert not painters(after)
