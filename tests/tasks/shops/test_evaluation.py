"""Capacities and virtual slots. Shop A declares 10 a day; the window is 28 days."""

import pytest

from support.steps import rows_before
from support.yards import TWO_SHOPS, day, item, lookup, plan_of, rows, run, write_yard

FACTORS = ("throughput", "on_time", "quality", "reporting", "late_backlog", "urgent_backlog")


def past(work, planned=4, taken=4, count=7, shop="A"):
    """Items that started every fourth day from 28 days ago, and the reports of those shipped."""
    items, progress = [], []
    for number in range(count):
        name, start = f"{shop}{number}", -28 + 4 * number
        more = {"partner_id": shop, "release_date": day(start), "urgency": "normal"}
        items.append(item(name, work, start, start + planned, **more))
        if taken is not None:
            progress.append(
                {"item_id": name, "report_date": day(start + taken), "stage": "shipped"}
            )
    return items, progress


def with_history(yard, items, progress, partners=TWO_SHOPS, **files):
    files |= {"progress": progress} if progress else {}
    return write_yard(yard, partners=partners, items=items, **files)


def evaluated(yard, items, progress, **files):
    """A's row of partner_capacities. The night is taken no further than that."""
    names = ["capacity", "measured_capacity", "virtual_share", "virtual_basis"]
    names += [f"{name}_factor" for name in FACTORS]
    query = f"select {', '.join(names)} from partner_capacities where partner_id = 'A'"
    [row] = rows_before("priorities", with_history(yard, items, progress, **files), query)
    return dict(zip([name.removesuffix("_factor") for name in names], row, strict=True))


def inspections(passed, failed):
    outcomes = ["yes"] * passed + ["no"] * failed
    return [{"inspection_date": day(-3), "partner_id": "A", "passed": each} for each in outcomes]


def test_without_history_capacity_is_exactly_the_declared_one(tmp_path):
    urgent = item("held", work=500, partner_id="A", urgency="urgent")
    shop = evaluated(tmp_path, [urgent, *past(40, taken=None)[0]], [])
    assert (shop["capacity"], shop["virtual_share"]) == (10, 0)


def test_a_starved_shop_keeps_its_capacity(tmp_path):
    # It shipped 1 a day of its 10, all that it was asked for. Being on time counts a tenth.
    shop = evaluated(tmp_path, *past(4))
    assert shop["throughput"] == 1
    assert shop["capacity"] == pytest.approx(10 * (1 + 0.1 * 0.1 * (1 - 0.8)))


# Six items of 60 shipped in the 24 days to yesterday, less one, with 15% x 24/29 of headroom.
SHOWN = (5 * 10 + 5 * 60 * (1 + 0.15 * 24 / 29)) / (5 + 24)


def test_capacity_is_the_measured_one_with_the_rewards_on_top(tmp_path):
    shop = evaluated(tmp_path, *past(60))
    assert (shop["measured_capacity"], shop["throughput"]) == pytest.approx((SHOWN, SHOWN / 10))
    assert shop["capacity"] == pytest.approx(SHOWN * 1.02)


def test_the_settings_say_how_far_capacity_may_move(tmp_path):
    settings = "[capacity]\nthroughput_weight = 0.5\nmax_factor = 1.1"
    shop = evaluated(tmp_path, *past(60), settings=settings)
    assert shop["throughput"] == pytest.approx((1 + SHOWN / 10) / 2)
    assert (shop["capacity"], shop["measured_capacity"]) == pytest.approx((11, SHOWN))


def test_a_shop_that_falls_behind_loses_its_rewards(tmp_path):
    # Asked for 280 and shipped 120 of it. 160 is overdue, and 56 of urgent work is in hand.
    items, progress = past(40, planned=3, taken=3)
    items.append(item("rush", work=56, partner_id="A", urgency="urgent"))
    shop = evaluated(tmp_path, items, progress[:3], settings="capacity.min_factor = 0.9")
    assert [shop[name] for name in FACTORS] == pytest.approx(
        [1, 1 + 0.1 * (3 / 7 - 0.8), 1, 1, 1 - 0.2 * 4 / 7, 1 - 0.1 * 0.2]
    )
    assert shop["capacity"] == pytest.approx(9)  # the product is 0.84, below the bound


def test_a_stalled_shop_is_named_and_gets_no_new_work(tmp_path):
    # Given five items of 2 a day, it welded each a day later; for the last five days, one a day.
    items, progress = [item("new", work=5)], []
    for number in range(5 * 25):
        start = number // 5 - 26
        more = {"partner_id": "A", "release_date": day(start), "urgency": "normal"}
        items.append(item(f"x{number:03}", 2, start, start + 30, **more))
        if (welded := start + 1 if number < 100 else number - 105) < 0:
            dates = {"event_date": day(welded), "report_date": day(welded + 1)}
            progress.append({"item_id": f"x{number:03}", "stage": "welded"} | dates)
    run(with_history(tmp_path, items, progress))
    pace = "select partner_id, measured_capacity * stall_factor from partner_capacities"
    assert lookup(tmp_path, pace)["A"] == pytest.approx(2)
    message = lookup(tmp_path, "select kind, message from warnings")["stalled"]
    assert message.startswith(f"A has stalled: since {day(-5)}")
    assert plan_of(tmp_path) == {"new": "B"}
    habits = "reports_what, report_lag_days, report_every_days, known_through"
    assert rows(tmp_path, f"select distinct {habits} from shop_habits order by all") == [
        ("nothing", None, None, None),
        ("stages", 1, 1, day(-1)),
    ]


def test_quality_and_reporting_count(tmp_path):
    items, progress = past(40)
    for report in progress:
        report["event_date"] = report["report_date"]
    shop = evaluated(tmp_path, items, progress, quality=inspections(passed=3, failed=2))
    assert shop["quality"] == pytest.approx(1 + 0.5 * (0.6 - 0.95))
    assert shop["reporting"] == pytest.approx(1 + 0.05 * (1 - 0.8))


@pytest.mark.parametrize(
    ("planned", "taken", "share"), [(4, 4, 0), (21, 20, 0), (8, 7, 1 / 7), (4, 2, 0.2)]
)
def test_a_fast_shop_earns_virtual_slots(tmp_path, planned, taken, share):
    items = [
        item(f"x{n}", 4, -25, planned - 25, partner_id="A", release_date=day(-25)) for n in range(5)
    ]
    shipped = {"report_date": day(taken - 25), "stage": "shipped"}
    progress = [{"item_id": row["item_id"]} | shipped for row in items]
    assert evaluated(tmp_path, items, progress)["virtual_share"] == pytest.approx(share)


def test_speed_with_poor_quality_earns_nothing(tmp_path):
    shop = evaluated(tmp_path, *past(4, taken=2), quality=inspections(passed=4, failed=1))
    assert shop["virtual_share"] == 0


def test_a_declared_share_wins(tmp_path):
    partners = "partner_id,family,capacity_per_day,virtual_share\nA,spool,10,0.05"
    shop = evaluated(tmp_path, *past(4, taken=2), partners=partners)
    assert (shop["virtual_share"], shop["virtual_basis"]) == (0.05, "declared")


@pytest.mark.parametrize(("held", "basis"), [(50, "none"), (150, "reevaluated")])
def test_a_shop_that_has_run_out_is_judged_on_its_recent_pace(tmp_path, held, basis):
    # Slow a month ago (4 days planned, 8 taken), twice as fast as planned last week.
    items, progress = [item("held", work=held, partner_id="A", urgency="normal")], []
    for start, taken in [(-27, 8), (-8, 2)]:
        for number in range(5):
            name = f"x{start}{number}"
            items.append(item(name, 1, start, start + 4, partner_id="A", release_date=day(start)))
            progress.append(
                {"item_id": name, "report_date": day(start + taken), "stage": "shipped"}
            )
    assert evaluated(tmp_path, items, progress)["virtual_basis"] == basis


@pytest.mark.parametrize(
    ("new", "rounds"),
    [(1, {"virtual": 1}), (2, {"virtual": 2}), (3, {"virtual": 2, "overload": 1})],
)
def test_overflow_goes_to_the_fast_shop_first(tmp_path, new, rounds):
    # Both shops are full. A's 20% of virtual slots hold two items of 1 a day.
    items, progress = past(0.001, taken=2)
    items += [item(f"full{shop}", work=100, partner_id=shop, urgency="normal") for shop in "AB"]
    items += [item(f"new{number}", work=9.99, urgency="normal") for number in range(new)]
    run(with_history(tmp_path, items, progress))
    assert lookup(tmp_path, "select slot_round, count(*) from allocations group by all") == rounds
    assert list(plan_of(tmp_path).values()).count("A") >= min(new, 2)
