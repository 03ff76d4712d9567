import json

import pytest

from yardload.tasks.errors import UsageError
from yardload.tasks.study.judge import judge_plan
from yardload.tasks.yard import Yard

from support.yards import (
    NIGHT,
    TWO_SHOPS,
    day,
    item,
    plan_of,
    rows,
    run,
    write_yard,
    yardload,
)

# Table 1 of Park & Kim (2020), doi:10.3744/SNAK.2020.57.1.045.
SHOPS = "ABCDEFGHIJK"
CAPACITIES = (53000, 25000, 105000, 10500, 33200, 45000, 22500, 63500, 18500, 78000, 35000)
MANUAL = (39270, 22950, 89474, 1599, 23201, 18886, 15950, 24773, 10586, 73562, 30531)
OPTIMISED = (38176, 20643, 79569, 7131, 21325, 31921, 12755, 48317, 16312, 49484, 25149)


def plan_file(folder, plan):
    path = folder / "plan.csv"
    path.write_text("item_id,partner_id\n" + "".join(f"{i},{shop}\n" for i, shop in plan))
    return path


@pytest.mark.parametrize(("totals", "spread"), [(MANUAL, 0.252), (OPTIMISED, 0.089)])
def test_the_papers_table_1(tmp_path, totals, spread):
    partners = [
        {"partner_id": shop, "family": "spool", "capacity_per_day": capacity}
        for shop, capacity in zip(SHOPS, CAPACITIES, strict=True)
    ]
    items = [item(shop, work, due=1) for shop, work in zip(SHOPS, totals, strict=True)]
    write_yard(tmp_path, partners=partners, items=items)
    plan = plan_file(tmp_path, zip(SHOPS, SHOPS, strict=True))
    before = sorted(tmp_path.rglob("*"))

    [card] = json.loads(yardload("score", tmp_path, plan, "--date", NIGHT, "--json").stdout)

    assert round(card["load_spread"], 3) == spread
    assert sorted(tmp_path.rglob("*")) == before


def test_a_lopsided_plan_by_hand(tmp_path):
    # A runs at 0.4 and B at 0, around a mean of 0.2.
    write_yard(tmp_path, partners=TWO_SHOPS, items=[item("x", 10), item("y", 30)])
    plan = plan_file(tmp_path, [("x", "a"), ("y", "A")])
    [card] = judge_plan(Yard.open(tmp_path), plan, NIGHT).scorecards
    assert (card["level"], card["paper"], card["peak_load"]) == pytest.approx((0.04, 0.4, 0.4))


def test_an_earlier_night_scores_as_it_was_published(tmp_path):
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=[item("x", 10), item("y", 30)]))
    plan = plan_file(tmp_path, plan_of(tmp_path).items())
    run(write_yard(tmp_path, items_2=[item("z", 50)]), day(1))
    [card] = judge_plan(Yard.open(tmp_path), plan, NIGHT).scorecards
    published = "select level from scorecards where run_date = ? and plan = 'engine'"
    assert card["level"] == pytest.approx(0.01)
    assert rows(tmp_path, published, NIGHT) == [(pytest.approx(0.01),)]


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ([("x", "A")], "no spool shop for 1 item of 2026-03-02: y"),
        ([("x", "A"), ("y", "Z")], "row 3, partner_id: 'Z' is not a shop"),
        ([("x", "A"), ("y", "B"), ("q", "B")], "row 4, item_id: 'q' is not an item"),
    ],
)
def test_a_faulty_plan_is_refused(tmp_path, plan, message):
    write_yard(tmp_path, partners=TWO_SHOPS, items=[item("x"), item("y")])
    with pytest.raises(UsageError, match=message):
        judge_plan(Yard.open(tmp_path), plan_file(tmp_path, plan), NIGHT)
