"""The planner's rules, from the inbox to the published plan."""

import pytest

from support.problems import evenly_divisible
from support.steps import rows_before
from support.yards import TWO_SHOPS, day, item, lookup, plan_of, rows, run, write_yard

TEN = [item(f"x{number}") for number in range(10)]
ITEMS_BY_SHOP = "select partner_id, count(*) from allocations group by all"


def warnings(yard):
    return lookup(yard, "select kind, message from warnings")


def test_like_shops_are_levelled_and_the_gap_is_published(tmp_path):
    partners = [
        {"partner_id": f"P{n}", "family": "spool", "capacity_per_day": 62.5} for n in range(20)
    ]
    items = [
        item(f"x{n}", work=round(work, 2), due=20)
        for n, work in enumerate(evenly_divisible(20, 5).tolist())
    ]
    run(write_yard(tmp_path, partners=partners, items=items))
    work = lookup(tmp_path, "select partner_id, sum(work) from allocations group by all")
    assert max(work.values()) <= 1030
    due = lookup(tmp_path, "select plan, due from scorecards")
    assert due["engine"] <= due["slot_filling"]
    [(bound, gap)] = rows(tmp_path, "select lower_bound, gap from solves")
    assert gap == pytest.approx((due["engine"] - bound) / (due["slot_filling"] - bound), abs=0.05)


def test_a_pin_is_kept_and_counts_as_load(tmp_path):
    items = [item("big", work=30), *TEN[:3]]
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=items, pins="item_id,partner_id\nbig,B"))
    assert plan_of(tmp_path) == {"big": "B", "x0": "A", "x1": "A", "x2": "A"}
    assert lookup(tmp_path, "select item_id, decided_by from allocations")["big"] == "pin"


def test_a_pin_to_a_blocked_shop_names_both_rules(tmp_path):
    files = {"pins": "item_id,partner_id\nx0,B", "policies": "partner_id,blocked\nB,yes"}
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=TEN[:1], **files))
    assert plan_of(tmp_path) == {"x0": "A"}
    assert (
        warnings(tmp_path)["pin"] == "The pin of x0 to B clashes with the rule blocked, which wins."
    )


def test_a_lot_stays_together_across_nights(tmp_path):
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=[row | {"lot_id": "L"} for row in TEN[:2]]))
    run(write_yard(tmp_path, items_2=[item("more", lot_id="L")]), day(1))
    assert list(lookup(tmp_path, ITEMS_BY_SHOP).values()) == [3]


def test_a_lot_pinned_to_two_shops_is_split_and_said_to_be(tmp_path):
    items = [row | {"lot_id": "L"} for row in TEN[:2]]
    run(
        write_yard(tmp_path, partners=TWO_SHOPS, items=items, pins="item_id,partner_id\nx0,A\nx1,B")
    )
    assert warnings(tmp_path)["lot"] == "Lot L is split over A and B: it clashes with pin."


@pytest.mark.parametrize(
    ("policy", "at_a"),
    [
        ("load_factor\nA,0.25", 2),
        ("max_load\nA,0.3", 3),
        ("min_share\nA,0.7", 7),
        ("max_share\nA,0.1", 1),
    ],
)
def test_policies(tmp_path, policy, at_a):
    write_yard(tmp_path, partners=TWO_SHOPS, items=TEN, policies=f"partner_id,{policy}")
    assert dict(rows_before("order_book_as_placed", tmp_path, ITEMS_BY_SHOP)) == {
        "A": at_a,
        "B": 10 - at_a,
    }


def test_policies_that_cannot_all_hold_still_give_a_plan(tmp_path):
    policies = "partner_id,max_share\nA,0.3\nB,0.3"
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=TEN, policies=policies))
    assert len(plan_of(tmp_path)) == 10
    assert "clashes with max_share" in warnings(tmp_path)["max_share"]


def test_the_lookahead_ends_the_horizon_but_not_the_loads(tmp_path):
    run(
        write_yard(
            tmp_path, partners=TWO_SHOPS, items=[item("short", start=2), item("long", due=200)]
        )
    )
    assert rows(tmp_path, "select first_day, last_day from solves") == [(day(0), day(31))]
    assert rows(tmp_path, "select count(*), sum(new_work) from partner_loads") == [
        (2 * 200, pytest.approx(20))
    ]
