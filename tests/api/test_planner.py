"""The planner's changes. Each small item is 1 a day, a tenth of a shop."""

import shutil

import pytest

from yardload.api import Closure, ConflictError, ItemRef, Planner, Policy, Scenario, UsageError

from support.yards import NIGHT, TWO_SHOPS, day, item, lookup, plan_of, rows, run, write_yard

LIVE_TABLES = ("allocations", "partner_loads", "partner_capacities", "scorecards", "runs")


@pytest.fixture(scope="module")
def first_night(tmp_path_factory):
    """Four carbon spools, two at each shop; C makes only stainless."""
    root = write_yard(
        tmp_path_factory.mktemp("first_night"),
        partners=TWO_SHOPS + "C,spool,10",
        capabilities="partner_id,material\nA,CS\nB,CS\nC,SS",
        items=[item(f"x{number}", material="CS") for number in range(4)],
    )
    run(root)
    return root


@pytest.fixture
def yard(first_night, tmp_path):
    return shutil.copytree(first_night, tmp_path / "yard")


@pytest.fixture
def planner(yard):
    return Planner(yard, "first shift", write_files=False)


def at(yard, shop):
    return sorted(name for name, holder in plan_of(yard).items() if holder == shop)


def loads(yard, night=NIGHT):
    query = "select partner_id, load_ratio from partner_loads where run_date = $1 and day = $1"
    return pytest.approx(lookup(yard, query, night))


def test_a_move_is_logged_published_and_scored(yard, planner):
    moved = at(yard, "A")[0]
    planner.reassign(moved, "b", "has the jig")
    assert loads(yard) == {"A": 0.1, "B": 0.3, "C": 0}
    assert rows(yard, 'select who, item_id, "from", "to", reason from decisions') == [
        ("first shift", moved, "A", "B", "has the jig")
    ]
    peaks = lookup(yard, "select plan, peak_load from scorecards")
    assert (peaks["engine"], peaks["final"]) == pytest.approx((0.2, 0.3))
    assert planner.explain(moved).why == "first shift moved it from A: has the jig"


def test_the_preview_offers_eligible_shops_best_first(yard, planner):
    run(write_yard(yard, settings="allocation.objective = 'level'"))
    stay, move = planner.preview(at(yard, "A")[0])
    assert (stay.partner_id, stay.is_current, move.partner_id) == ("A", True, "B")
    # Loads of (0.2, 0.2, 0) become (0.1, 0.3, 0): the mean square grows by 0.02 / 3.
    assert move.load_change == pytest.approx(0.02 / 3)
    assert (move.peak_load_before, move.peak_load_after) == pytest.approx((0.2, 0.3))


def test_the_explanation_names_the_rule_and_the_next_best(yard, planner):
    explanation = planner.explain(at(yard, "A")[0])
    assert explanation.ruled_out == {"C": "material"}
    assert "The next best, B, would leave the shops' loads less even" in explanation.why


@pytest.mark.parametrize(
    ("items", "to", "reason", "message"),
    [
        ("x0", "C", "why not", r"x0 to C \(material\)"),
        ("x0", "Z", "why not", "Z is not a spool shop"),
        (["x0", "nope"], "B", "why not", "No allocation is known for nope"),
        ("x0", "B", " ", "Give a reason"),
    ],
)
def test_a_bad_move_changes_nothing(yard, planner, items, to, reason, message):
    before = plan_of(yard)
    with pytest.raises(UsageError, match=message):
        planner.reassign(items, to, reason)
    assert (plan_of(yard), rows(yard, "from decisions")) == (before, [])


def test_a_rerun_of_the_same_inputs_leaves_the_amended_plan_alone(yard, planner):
    planner.reassign(at(yard, "A")[0], "B", "has the jig")
    amended = plan_of(yard)
    run(yard)
    assert plan_of(yard) == amended


def test_a_rerun_of_new_inputs_solves_around_the_change(yard, planner):
    planner.reassign(at(yard, "A"), "B", "has the jig")
    kept = rows(yard, "select item_id from decisions order by all")
    run(write_yard(yard, items_2=[item("big", work=5, material="SS")]))
    assert (
        rows(yard, "select item_id from allocations where decided_by = 'planner' order by all")
        == kept
    )
    assert loads(yard) == {"A": 0.2, "B": 0.2, "C": 0.05}


def test_a_change_is_load_on_the_next_night_and_can_still_be_changed(yard, planner):
    first, second = at(yard, "A")
    planner.reassign(first, "B", "has the jig")
    run(yard, day(1))
    assert loads(yard, day(1)) == {"A": 0.1, "B": 0.3, "C": 0}
    assert planner.reassign(second, "B", "this too").nights == (NIGHT, day(1))
    # B has all of the moved item to do, in the nine days that are left.
    assert loads(yard, day(1)) == {"A": 0, "B": 0.3 + 1 / 9, "C": 0}


def test_started_work_cannot_be_moved(yard, planner):
    started = at(yard, "A")[0]
    run(write_yard(yard, progress=f"item_id,report_date,stage\n{started},{day(1)},cut"), day(1))
    with pytest.raises(UsageError, match="has started"):
        planner.reassign(started, "B", "too late")


def test_undo_walks_back_one_change_at_a_time(yard, planner):
    before = rows(yard, "from allocations order by all")
    moved = at(yard, "A")[0]
    planner.reassign(moved, "B", "one")
    planner.unpin(moved)
    planner.undo()
    assert plan_of(yard)[moved] == "B"
    planner.undo()
    assert rows(yard, "from allocations order by all") == before
    with pytest.raises(UsageError, match="left to undo"):
        planner.undo()


def test_two_planners_do_not_overwrite_each_other(yard, planner):
    name = at(yard, "A")[0]
    other = Planner(yard, "second shift", write_files=False)
    pinned = planner.pin(name)
    with pytest.raises(ConflictError, match="pin by first shift"):
        other.reassign(ItemRef(name, seen_partner_id="A"), "B", "saw it unpinned")
    other.reassign(ItemRef(name, None, "A", pinned.change_id), "B", "saw the pin")
    with pytest.raises(ConflictError, match="move by second shift"):
        planner.undo()


def test_reoptimizing_moves_as_little_as_it_can(yard, planner):
    moved = at(yard, "A")[0]
    planner.reassign(moved, "B", "has the jig")
    assert planner.reoptimize().items == 1
    assert plan_of(yard)[moved] == "B"
    assert loads(yard) == {"A": 0.2, "B": 0.2, "C": 0}
    assert planner.reoptimize().change_id is None


def test_issued_orders_are_locked_until_recalled(yard, planner):
    issued = at(yard, "A")
    assert planner.issue(shop="A").items == 2
    with pytest.raises(UsageError, match="is issued"):
        planner.reassign(issued[0], "B", "changed my mind")
    run(write_yard(yard, policies="partner_id,blocked\nA,yes"))
    assert at(yard, "A") == issued
    assert rows(yard, "select count(*) from warnings where kind = 'cannot_make'") == [(2,)]
    planner.recall(issued[0], "the shop agrees")
    planner.reassign(issued[0], "B", "changed my mind")
    assert at(yard, "A") == issued[1:]


def test_a_policy_holds_at_once_and_on_later_nights(yard, planner):
    planner.set_policy("A", Policy(blocked=True, to_date=day(1)), "audit")
    assert lookup(yard, "select partner_id, policy_to_date from partner_capacities")["A"] == day(1)
    assert planner.reoptimize().items == 2
    assert at(yard, "A") == []
    run(write_yard(yard, items_2=[item("y", start=1, due=11, material="CS")]), day(1))
    run(write_yard(yard, items_3=[item("z", start=2, due=12, material="CS")]), day(2))
    assert at(yard, "A") == ["z"]


def test_a_policy_can_be_undone_or_handed_back_to_the_inbox(yard, planner):
    run(write_yard(yard, policies="partner_id,max_load\nA,0.9"))

    def limit():
        return lookup(yard, "select partner_id, max_load from partner_capacities")["A"]

    planner.set_policy("A", Policy(max_load=0.1), "short of welders")
    assert limit() == 0.1
    assert rows(yard, "select partner_id from warnings where kind = 'max_load'") == [("A",)]
    planner.set_policy("A", None, "back at work")
    assert limit() == 0.9
    planner.undo()
    assert limit() == 0.1


def test_a_plan_file_moves_only_what_was_edited(yard, planner, tmp_path):
    (edited, moved_since), path = at(yard, "A"), tmp_path / "plan.csv"
    planner.reassign(moved_since, "B", "meanwhile")
    path.write_text(
        f"item_id,from_partner_id,partner_id,reason\n{edited},A,B,=1+1\n{moved_since},A,A,\n"
    )
    assert planner.import_plan(path).items == 1
    assert at(yard, "A") == []
    assert lookup(yard, "select item_id, reason from decisions")[edited] == "=1+1"


def test_a_what_if_changes_nothing_live(yard, planner):
    before = [rows(yard, f"from {table} order by all") for table in LIVE_TABLES]
    closed = planner.what_if(Scenario(closures=[Closure("A", NIGHT, day(30))]), "closed")
    assert closed.moves.select("item_id", "to").rows() == [(name, "B") for name in at(yard, "A")]

    assert set(planner.what_if(Scenario(capacities={"A": 30}), "larger").moves["to"]) == {"A"}
    level = Scenario(capacities={"A": 30}, allocation={"objective": "level"})
    larger = planner.what_if(level, "larger")
    assert dict(larger.shops.select("partner_id", "items").rows()) == {"A": 3, "B": 1, "C": 0}
    peaks = dict(larger.scorecards.select("plan", "peak_load").rows())
    assert peaks == pytest.approx({"live_now": 0.2, "live": 0.2, "what_if": 0.1})

    assert [rows(yard, f"from {table} order by all") for table in LIVE_TABLES] == before
    studied = "select study_id, count(*) from study.allocations group by all"
    assert lookup(yard, studied) == {"closed": 4, "larger": 4}
