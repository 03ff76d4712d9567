"""Forecasts through whole nights. Shops that have never reported need no history to work out."""

import shutil

import pytest

from yardload.api import Planner

from support.yards import TWO_SHOPS, day, item, lookup, rows, run, write_yard

EXPECTED = "select item_id, expected_date - run_date from forecasts"
CAUSES = "select item_id, cause_code from forecasts"


@pytest.fixture(scope="module")
def crowded(tmp_path_factory):
    """A does 10 a day, so two jobs of 5 a day: a0 and a1 ship on day 0, a18 and a19 on day 9."""
    placed = {"family": "spool", "project_id": "H1", "material": "CS"}
    items = [
        *(
            item(f"a{n:02}", 5, due=5, partner_id="A", package_id="deck", **placed)
            for n in range(20)
        ),
        item("easy", 5, due=30, partner_id="B", package_id="hull", **placed),
        item("done", 5, start=-9, due=-3, partner_id="C", package_id="hull", **placed),
        item("gone", 5, due=60, partner_id="C", package_id="hull", **placed),
        item("held", 5, due=3, partner_id="C", **placed),
        item("odd", 5, due=12, **placed | {"material": "TI"}),
    ]
    root = write_yard(
        tmp_path_factory.mktemp("crowded"),
        "[forecast]\nrescue_moves = 2",
        partners=TWO_SHOPS + "C,spool,10",
        capabilities="partner_id,material\nA,CS\nB,CS\nC,SS",
        items=items,
        progress=[
            {"project_id": "H1", "item_id": name, "stage": stage, "report_date": day(-1)}
            for name, stage in {"done": "shipped", "gone": "cancelled", "held": "on_hold"}.items()
        ],
    )
    run(root)
    return root


@pytest.fixture
def root(crowded, tmp_path):
    return shutil.copytree(crowded, tmp_path / "yard")


def test_without_history_a_job_ships_when_it_is_due_or_when_the_queue_allows(crowded):
    queue = {f"a{n:02}": max(n // 2, 5) for n in range(20)}
    # The hold is taken to end on day 7. That job cannot ship sooner but may later, hence day 8.
    assert lookup(crowded, EXPECTED) == queue | {"easy": 30, "held": 8, "odd": 12}
    assert rows(crowded, "select distinct basis from forecasts") == [("plan",)]


def test_causes(crowded):
    causes = lookup(crowded, CAUSES)
    assert {name: causes[name] for name in ("a00", "a10", "a19", "held", "odd")} == {
        "a00": "on_time",
        "a10": "tight",
        "a19": "queue",
        "held": "on_hold",
        "odd": "unallocated",
    }


def test_a_package_is_ready_with_its_last_item(crowded):
    query = """select package_id, (items, items_in_hand, late_items, due_date, expected_date,
        days_late, last_item_id, cause_code) from packages"""
    assert lookup(crowded, query) == {
        "deck": (20, 0, 8, day(5), day(9), 4, "a18", "queue"),
        "hull": (2, 1, 0, day(30), day(30), 0, "easy", "on_time"),
    }
    query = "select packages, late_packages, items, late_items, last_item_id from projects"
    assert rows(crowded, query) == [(2, 1, 24, 9, "easy")]


def test_a_closure_puts_off_the_whole_queue(root):
    Planner(root).close("A", day(0), day(3), "flood")
    assert rows(root, "select expected_date from forecasts where item_id = 'a19'") == [(day(13),)]
    assert lookup(root, CAUSES)["a06"] == "closed"  # day 3 has become day 7


def test_moved_work_waits_for_its_material_and_the_queue_behind_it_moves_up(root):
    Planner(root).reassign(["a00", "a01"], "B", "relief")
    assert lookup(root, EXPECTED)["a19"] == 8
    # B could have done it tonight, but the truck comes on day 3. That leaves 2 days to spare.
    causes = lookup(root, CAUSES)
    assert (causes["a00"], causes["a02"]) == ("on_time", "on_time")


def test_the_nights_proposals_are_applied_as_a_rescue_and_never_reversed(root):
    planner = Planner(root)
    late = "select sum(days_late) from forecasts where item_id like 'a%'"
    assert rows(root, late) == [(2 * (1 + 2 + 3 + 4),)]
    rescue = planner.rescue()
    assert rescue.moves["from", "to", "because"].rows() == [("A", "B", "late")] * 2
    assert rescue.moves["days_saved"].to_list() == pytest.approx([4, 4], abs=0.5)
    planner.apply_rescue(rescue)
    assert rows(root, late) == [(2 * (1 + 2 + 3),)]
    planner.close("B", day(1), day(4), "flood")
    assert not set(planner.rescue().moves["item_id"]) & set(rescue.moves["item_id"])


def test_work_rescued_from_a_closed_shop_says_what_it_saves(root):
    planner = Planner(root)
    planner.close("B", day(0), day(39), "fire")
    moves = planner.rescue("B").moves
    assert moves["item_id", "to", "because"].rows() == [("easy", "A", "closed")]
    assert moves["days_saved"][0] == pytest.approx(40 - 30, abs=0.5)


def test_proposals_keep_the_planners_rules(tmp_path):
    def queued(name, **more):
        return item(name, 5, due=1, material="CS", partner_id="A") | more

    first = [queued(f"lot{n:02}", lot_id="L") for n in range(30)]
    shops = ("A", "blocked", "capped", "closed", "open", "unable")
    root = write_yard(
        tmp_path,
        partners=[
            {"partner_id": name, "family": "spool", "capacity_per_day": 10} for name in shops
        ],
        capabilities=[
            {"partner_id": s, "material": "SS" if s == "unable" else "CS"} for s in shops
        ],
        policies="partner_id,blocked,max_load\nblocked,yes,\ncapped,,0.1",
        calendar=[{"partner_id": "closed", "day": day(0), "to_day": day(4), "capacity_factor": 0}],
        items=[*first, queued("pinned", due_date=day(2)), queued("free", due_date=day(2))],
    )
    run(root)
    Planner(root).pin(["pinned"], "it is tooled up for it")
    assert rows(root, 'select item_id, "to" from rescues') == [("free", "open")]
    Planner(root).close("open", day(0), day(4), "flood")
    assert rows(root, "from rescues") == []


def test_a_package_is_less_sure_than_any_of_its_items(crowded):
    query = """select package_id, (ready_chance, packages.safe_date, 1 - max(late_chance),
        max(forecasts.safe_date))
        from packages join forecasts using (package_id)
        group by package_id, ready_chance, packages.safe_date"""
    said = lookup(crowded, query)
    chance, safe, weakest, latest_safe = said["deck"]
    assert chance < weakest
    assert safe > latest_safe
    chance, safe, only_item, its_safe = said["hull"]
    assert (chance, safe) == (pytest.approx(only_item, abs=0.002), its_safe)
