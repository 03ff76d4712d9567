import pytest

from support.steps import rows_before
from support.yards import TWO_SHOPS, day, item, lookup, plan_of, rows, run, write_yard

SPOOL = {
    "material": "A106-B",
    "size": 6,
    "wall_mm": 11,
    "weight_kg": 300,
    "length_mm": 5000,
    "weld_process": "GTAW",
    "weld_position": "6G",
}
LIMITS = {
    # rule: (a limit that just takes the spool, one that just does not)
    "material": ("CS", "SS"),
    "material_group": ("CS", "SS"),
    "min_size": (6, 8),
    "max_size": (6, 4),
    "max_wall_mm": (11, 10.9),
    "max_weight_kg": (300, 299),
    "max_length_mm": (5000, 4999),
    "weld_process": ("GTAW", "SMAW"),
    "weld_position": ("6G", "1G"),
}
VERDICTS = "select partner_id, ruled_out_by from eligibility"


def test_each_capability_rules_a_shop_out(tmp_path):
    capabilities = [
        {"partner_id": f"{rule}_{verdict}", rule: limit}
        for rule, limits in LIMITS.items()
        for verdict, limit in zip(("yes", "no"), limits, strict=True)
    ]
    partners = [
        {"partner_id": row["partner_id"], "family": "spool", "capacity_per_day": 10}
        for row in capabilities
    ]
    items = [item("x", **SPOOL)]
    run(write_yard(tmp_path, partners=partners, capabilities=capabilities, items=items))
    assert lookup(tmp_path, VERDICTS) == {f"{rule}_yes": None for rule in LIMITS} | {
        f"{rule}_no": rule for rule in LIMITS
    }


def test_an_item_must_fit_one_row_whole(tmp_path):
    capabilities = "partner_id,material,max_size\nA,CS,4\nA,SS,12\nB,CS,4\nB,CS,8"
    run(
        write_yard(
            tmp_path, partners=TWO_SHOPS, capabilities=capabilities, items=[item("x", **SPOOL)]
        )
    )
    assert lookup(tmp_path, VERDICTS) == {"A": "max_size", "B": None}
    assert rows(tmp_path, "select partner_id, decided_by from allocations") == [
        ("B", "only_option")
    ]


def test_a_shop_without_rows_takes_anything_with_a_warning(tmp_path):
    capabilities = "partner_id,material\nA,SS"
    run(
        write_yard(
            tmp_path, partners=TWO_SHOPS, capabilities=capabilities, items=[item("x", **SPOOL)]
        )
    )
    assert plan_of(tmp_path) == {"x": "B"}
    assert rows(tmp_path, "select partner_id, kind from warnings") == [("B", "no_capabilities")]


@pytest.mark.parametrize(
    ("rule", "files"),
    [
        (
            "painting",
            {"partners": "partner_id,family,capacity_per_day,paints\nA,spool,99,no\nB,spool,1,yes"},
        ),
        ("blocked", {"policies": f"partner_id,blocked,to_date\nA,yes,{day(0)}\nB,yes,{day(-1)}"}),
        (
            "painting",
            {"partners": "partner_id,family,capacity_per_day,paints\nA,spool,9,\nB,spool,1,y"},
        ),
        ("blocked", {"policies": "partner_id,load_factor\nA,0"}),
        ("closed", {"calendar": f"partner_id,day,to_day,capacity_factor\nA,{day(0)},{day(9)},0"}),
    ],
)
def test_other_rules(tmp_path, rule, files):
    write_yard(tmp_path, **{"partners": TWO_SHOPS} | files, items=[item("x", needs_painting="yes")])
    assert dict(rows_before("bookings", tmp_path, VERDICTS)) == {"A": rule, "B": None}


def test_an_item_with_no_shop_is_listed_and_tried_again(tmp_path):
    capabilities = "partner_id,material,max_size\nA,SS,\nB,CS,4"
    run(
        write_yard(
            tmp_path, partners=TWO_SHOPS, capabilities=capabilities, items=[item("x", **SPOOL)]
        )
    )
    [(reason,)] = rows(tmp_path, "select reason from unallocated")
    assert "material rules out A; max_size rules out B" in reason

    run(write_yard(tmp_path, capabilities="partner_id,material\nA,SS\nB,CS"), day(1))
    assert rows(tmp_path, "select run_date, partner_id from allocations") == [(day(1), "B")]
    assert rows(tmp_path, "select run_date from unallocated") == [(day(0),)]
