"""What happens to an order after the night that placed it."""

import shutil

import pytest

from yardload.api import ConflictError, ItemRef, Planner, Policy, UsageError

from support.yards import NIGHT, TWO_SHOPS, day, item, lookup, rows, run, write_yard

SPOOL = {"size": 8, "joint_count": 10}  # ten welds around 219.1 mm: 6.883 m


def spool(item_id, start=2, due=21, **more):
    return {"item_id": item_id, "start_date": day(start), "due_date": day(due)} | SPOOL | more


def where(yard):
    return {
        name: rest for name, *rest in rows(yard, "select item_id, partner_id, state from items")
    }


def warned(yard, kind):
    query = "select item_id, message from warnings semi join latest_run using (run_date)"
    return lookup(yard, f"{query} where kind = ?", kind)


def pending(yard):
    query = "select partner_id, item_id, change from order_changes where issued_at is null"
    return sorted(rows(yard, query))


def booked(yard):
    query = """select partner_id, sum(booked_work + new_work) from partner_loads
        semi join latest_run using (run_date) group by all"""
    return pytest.approx(lookup(yard, query), abs=1e-3)


@pytest.fixture(scope="module")
def first_night(tmp_path_factory):
    """S-1 is a draft at A and S-2 at B. G came placed at A."""
    root = tmp_path_factory.mktemp("first_night")
    items = [spool("S-1", revision=0), spool("S-2", revision=0), spool("G", partner_id="A")]
    run(write_yard(root, partners=TWO_SHOPS, items=items, pins="item_id,partner_id\nS-1,A\nS-2,B"))
    (root / "inbox/pins.csv").unlink()
    return root


@pytest.fixture
def yard(first_night, tmp_path):
    return shutil.copytree(first_night, tmp_path / "yard")


@pytest.fixture
def planner(yard):
    return Planner(yard, "first shift", write_files=False)


def close_a(yard):
    return write_yard(
        yard, calendar=f"partner_id,day,to_day,capacity_factor\nA,{day(1)},{day(80)},0"
    )


def test_a_closure_places_a_draft_again_and_leaves_an_order_to_a_person(yard, planner):
    run(close_a(yard), day(1))
    assert where(yard) == {"S-1": ["B", "draft"], "S-2": ["B", "draft"], "G": ["A", "issued"]}
    assert warned(yard, "withdrawn") == {
        "S-1": "S-1 is taken off A: the shop is closed on all its days."
    }
    assert list(warned(yard, "closed_shop")) == ["G"]
    assert planner.rescue().moves["item_id", "from", "to", "because"].rows() == [
        ("G", "A", "B", "closed")
    ]


def test_a_breakdown_is_rescued_in_one_change_that_both_shops_get(yard, planner):
    planner.issue()
    run(yard, day(1))
    planner.close("a", day(1), day(30), "crane")
    assert warned(yard, "closed_shop").keys() == {"S-1", "G"}
    change = planner.apply_rescue(planner.rescue("A"))
    assert (change.items, change.folders) == (2, (day(1),))
    assert booked(yard) == {"A": 0, "B": 3 * 6.883}
    assert pending(yard) == [
        ("A", "G", "cancelled"),
        ("A", "S-1", "cancelled"),
        ("B", "G", "new"),
        ("B", "S-1", "new"),
    ]
    assert rows(yard, "select distinct run_date from decisions where action = 'rescue'") == [
        (day(1),)
    ]

    planner.undo()
    assert where(yard) == {"S-1": ["A", "issued"], "S-2": ["B", "issued"], "G": ["A", "issued"]}
    assert pending(yard) == []

    planner.apply_rescue(planner.rescue())
    planner.issue()
    run(yard, day(2))
    assert set(map(tuple, where(yard).values())) == {("B", "issued")}
    assert (pending(yard), warned(yard, "closed_shop")) == ([], {})
    assert planner.story("S-1")["event", "partner_id"].rows()[:4] == [
        ("released", None),
        ("placed", "A"),
        ("issued", "A"),
        ("moved", "B"),
    ]


def test_a_rescue_gives_way_to_a_change_made_since(yard, planner):
    planner.set_policy("A", Policy(blocked=True), "audit")
    rescue = planner.rescue()
    assert rescue.moves["because"].to_list() == ["blocked", "blocked"]
    Planner(yard, "second shift", write_files=False).hold("G", "design query")
    with pytest.raises(ConflictError, match=r"G is now at A \(hold by second shift\)"):
        planner.apply_rescue(rescue)


def test_a_revision_of_an_issued_order_is_an_amendment(yard, planner):
    planner.issue()
    revised = [spool("S-1", due=8, revision=1, joint_count=30), spool("S-2", revision=0)]
    cancelled = f"item_id,report_date,stage\nG,{day(1)},cancelled"
    run(write_yard(yard, items=revised, progress=cancelled), day(1))
    assert (
        f"work 6.883 → 20.65, due_date {day(21)} → {day(8)}" in warned(yard, "order_changed")["S-1"]
    )
    assert pending(yard) == [("A", "G", "cancelled"), ("A", "S-1", "changed")]
    assert planner.issue().items == 2
    assert (pending(yard), warned(yard, "order_changed")) == ([], {})


def test_postponed_work_takes_no_slots_before_its_release(yard, planner):
    planner.issue()
    run(write_yard(yard, items=[spool("S-1", 57, 80, release_date=day(56), revision=0)]), day(1))
    booked_from = "select item_id, booked_from from open_work"
    assert lookup(yard, booked_from) == {"S-1": day(57), "S-2": day(2), "G": day(2)}
    assert pending(yard) == [("A", "S-1", "changed")]


def test_shipping_is_not_final(tmp_path):
    names = ("reworked", "corrected", "revised", "partly")

    def reports(**stages):
        return [
            {"item_id": name, "report_date": day(-1), "stage": stages.get(name, "shipped")}
            | ({"percent_done": 40} if name == "partly" else {})
            for name in names
        ]

    items = [spool(name, partner_id="A") for name in names]
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=items, progress=reports()))
    write_yard(
        tmp_path,
        items_2=[spool("revised", revision=1, joint_count=18)],
        progress=reports(corrected="fitted"),
        progress_2=f"item_id,report_date,stage\nreworked,{day(1)},fitted",
    )
    run(tmp_path, day(1))
    left = lookup(tmp_path, "select item_id, remaining_work from items where state = 'started'")
    assert left == pytest.approx({"reworked": 4.13, "corrected": 4.13}, abs=0.005)
    assert list(warned(tmp_path, "revised_after_shipping")) == ["revised"]
    flagged = rows(tmp_path, "select message from input_problems where run_date = ?", day(1))
    assert any("40" in message for (message,) in flagged)


def test_forgotten_drafts_and_missed_nights_are_alarms(yard, planner):
    planner.issue(shop="B")
    run(yard, day(30))
    assert warned(yard, "not_issued") == {
        "S-1": f"S-1 has been a draft at A since {NIGHT}, and was due on {day(21)}. "
        "The shop does not know of it."
    }
    assert warned(yard, "missed_nights")[None].startswith("29 nights went by")
    # The silent shops are taken to have finished what they were sent, and nothing else.
    assert booked(yard) == {"A": 6.883, "B": 0}
    assert planner.issue().change_id is None
    assert planner.issue(all_nights=True).items == 1
    assert warned(yard, "not_issued") == {}


def test_drafts_are_no_alarm_where_another_system_sends_the_orders(yard):
    run(yard, day(1))
    assert (warned(yard, "not_issued"), where(yard)["S-1"]) == ({}, ["A", "draft"])
    run(write_yard(yard, "orders.issued_elsewhere = true"), day(2))
    assert (pending(yard), where(yard)["S-1"]) == ([], ["A", "issued"])


def test_held_work_takes_no_slots_until_it_is_released_or_reported(yard, planner):
    planner.hold(["S-1", "S-2"], "design query")
    assert booked(yard) == {"A": 6.883, "B": 0}
    assert planner.explain("S-1").why == "It is on hold: design query"
    reports = f"item_id,report_date,stage\nS-2,{day(1)},cut\nG,{day(1)},보류"
    run(write_yard(yard, progress=reports), day(1))
    assert where(yard) == {"S-1": ["A", "on_hold"], "S-2": ["B", "started"], "G": ["A", "on_hold"]}
    planner.hold(["S-1", "G"], "answered", release=True)
    assert booked(yard) == {"A": 2 * 6.883, "B": 0.85 * 6.883}


def test_refused_work_never_goes_back(yard, planner):
    planner.refuse(["S-1", "G"], "no welder")
    assert where(yard)["S-1"] == where(yard)["G"] == ["B", "draft"]
    with pytest.raises(UsageError, match=r"G to A \(refused\)"):
        planner.reassign("G", "A", "after all")
    planner.refuse("G", "too long")
    run(yard, day(1))
    assert where(yard)["G"] == [None, "unallocated"]
    assert "refused rules out A, B" in planner.explain("G").why
    planner.undo()
    assert where(yard)["G"] == ["B", "draft"]


def test_a_shops_refusal_and_remark_reach_the_planner(yard, planner):
    planner.issue(shop="A")
    reports = f"""item_id,report_date,stage,remark
        S-1,{day(1)},refused,no jig
        S-2,{day(1)},refused,
        G,{day(1)},,flange missing"""
    run(write_yard(yard, progress=reports), day(1))
    assert warned(yard, "refused") == {"S-1": "A refuses S-1: no jig. A rescue can move it."}
    assert warned(yard, "remark") == {"G": f"On G, {day(1)}: flange missing"}
    assert where(yard) == {"S-1": ["A", "issued"], "S-2": ["A", "draft"], "G": ["A", "issued"]}
    assert planner.rescue().moves["item_id", "to", "because"].rows() == [("S-1", "B", "refused")]


def test_work_of_any_night_is_previewed_and_moved_against_todays_loads(yard, planner):
    run(write_yard(yard, items_2=[item("big", 95, start=2, due=21, partner_id="B")]), day(1))
    at_b = next(option for option in planner.preview(["S-1", "G"]) if option.partner_id == "B")
    rate = 6.883 / 19
    assert (at_b.peak_load_before, at_b.peak_load_after) == pytest.approx(
        ((5 + rate) / 10, (5 + 3 * rate) / 10), abs=1e-4
    )
    planner.reassign(ItemRef("G", seen_partner_id="A"), "B", "has the jig")
    run(yard, day(2))
    assert where(yard)["G"] == ["B", "draft"]


@pytest.mark.parametrize(
    ("text", "found"), [("s-", ["S-1", "S-2"]), ("2 S", ["S-2"]), ("%", []), ("g", ["G"])]
)
def test_a_search_takes_its_words_as_text(first_night, text, found):
    assert Planner(first_night).search(text)["item_id"].to_list() == found


def test_an_item_that_was_shipped_long_ago_keeps_its_story_and_can_be_reopened(yard, planner):
    shipped = f"item_id,report_date,stage\nS-1,{day(1)},shipped\nG,{day(2)},shipped"
    run(write_yard(yard, progress=shipped), day(2))
    run(yard, day(400))
    assert where(yard)["S-1"] == ["A", "shipped"]
    assert planner.story("S-1")["event"].to_list() == ["released", "placed", "shipped"]
    run(write_yard(yard, progress_2=f"item_id,report_date,stage\nS-1,{day(401)},rework"), day(401))
    assert where(yard)["S-1"] == ["A", "started"]


def test_work_placed_in_knowledge_of_a_closure_needs_no_rescue(yard, planner):
    planner.close("A", day(3), day(9), "audit")
    run(write_yard(yard, items_2=[spool("S-3", due=40)], pins="item_id,partner_id\nS-3,A"), day(1))
    assert where(yard)["S-3"] == ["A", "draft"]
    assert planner.rescue().moves["item_id"].to_list() == ["G", "S-1"]
    assert "holds up 2 of its items" in warned(yard, "closed_shop")[None]
