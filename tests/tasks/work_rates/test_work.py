"""Work, rates and urgency. Diameters and walls are those of ASME B36.10M."""

from datetime import date
from math import pi

import pytest

from support.steps import rows_before
from support.yards import NIGHT, day, item, lookup, rows, run, write_yard

SHOPS = """
    partner_id,family,capacity_per_day
    A,spool,100
    S,steel,1000
"""


def work_of(yard):
    query = "select item_id, work, work_basis, shop_welds from work_rates"
    return {
        name: (pytest.approx(work), *rest) for name, work, *rest in rows_before("news", yard, query)
    }


def test_weld_length(tmp_path):
    items = """
        item_id,family,size,schedule,joint_count,weight_kg,work,due_date
        thin,spool,2,S-40,3,,,2026-03-20
        thick,spool,8,S-160,2,,,2026-03-20
        no_wall,spool,4,NONE,1,,,2026-03-20
        no_joints,spool,4,S-40,0,,,2026-03-20
        given,spool,4,S-40,9,,2.5,2026-03-20
        listed,spool,8,S-80,9,,,2026-03-20
        field_only,spool,2,S-40,9,,,2026-03-20
        ladder,steel,,,,120,,2026-03-20
    """
    welds = """
        item_id,size,schedule,count,location
        listed,8,,2,shop
        listed,2,S-40,1,shop
        listed,8,S-80,5,field
        field_only,2,S-40,4,field
    """
    write_yard(tmp_path, partners=SHOPS, items=items, welds=welds)
    assert work_of(tmp_path) == {
        "thin": (3 * pi * 0.0603, "joint_count", 3),
        "thick": (2 * pi * 0.2191 * 23.01 / 9.53, "joint_count", 2),
        "no_wall": (pi * 0.1143, "joint_count", 1),
        "no_joints": (pi * 0.1143, "one_joint", 0),
        "given": (2.5, "given", 9),
        "listed": (2 * pi * 0.2191 * 12.7 / 9.53 + pi * 0.0603, "weld_list", 3),
        "field_only": (pi * 0.0603, "one_joint", 0),
        "ladder": (120, "weight", None),
    }


def test_a_family_is_data(tmp_path):
    settings = """
        [families.duct]
        measure = "count"
        [families.spool]
        measure = "dia_inch"
    """
    partners = "partner_id,family,capacity_per_day\nA,spool,10\nA,duct,5"
    items = """
        item_id,family,size,joint_count,due_date
        pipe,spool,6,4,2026-03-20
        box,duct,,,2026-03-20
    """
    write_yard(tmp_path, settings, partners=partners, items=items)
    query = "select item_id, work, work_unit from work_rates order by item_id"
    assert rows_before("news", tmp_path, query) == [("box", 1, "pcs"), ("pipe", 24, "DI")]


def test_an_item_without_a_measure_is_listed_with_the_remedy(tmp_path):
    items = "item_id,family,due_date\nbare,steel,2026-03-20"
    run(write_yard(tmp_path, partners=SHOPS, items=items))
    assert "weight_kg" in lookup(tmp_path, "select item_id, reason from unallocated")["bare"]


def test_rates_skip_weekends_and_holidays(tmp_path):
    # 16 to 18 February 2026 is the Korean New Year. From Friday 13 up to Monday 23 that leaves
    # the 13th, 19th and 20th.
    settings = """
        [calendar]
        working_week = ["mon", "tue", "wed", "thu", "fri"]
        holidays = "KR"
    """
    items = """
        item_id,family,work,start_date,due_date
        across,spool,12,2026-02-13,2026-02-23
        within,spool,7,2026-02-14,2026-02-18
    """
    run(write_yard(tmp_path, settings, partners=SHOPS, items=items), date(2026, 2, 13))
    assert lookup(tmp_path, "select item_id, work_per_day from work_rates") == {
        "across": 4,
        "within": 7,  # no day of its own is worked, so it takes the next: the 19th
    }
    query = "select day(day), new_work from partner_loads where partner_id = 'A' and new_work > 0"
    assert lookup(tmp_path, query) == {13: 4, 19: 11, 20: 4}


def test_a_closed_shop_works_the_item_on_its_other_days(tmp_path):
    calendar = f"partner_id,day,to_day,capacity_factor\nA,{day(1)},{day(2)},0\nA,{day(3)},,0.5"
    items = [item("x", work=30, due=5, family="spool")]
    run(write_yard(tmp_path, partners=SHOPS, items=items, calendar=calendar))
    assert rows(tmp_path, "select work_per_day from allocations") == [(10,)]
    query = "select load_ratio from partner_loads where partner_id = 'A' order by day limit 6"
    assert [ratio for (ratio,) in rows(tmp_path, query)] == [0.1, None, None, 0.2, 0.1, 0]


def test_a_row_for_a_day_off_opens_it_and_a_long_range_does_not(tmp_path):
    settings = 'calendar.working_week = ["mon", "tue", "wed", "thu", "fri"]'
    calendar = """
        partner_id,day,to_day,capacity_factor
        A,2026-03-07,,1
        A,2026-03-13,2026-03-16,0.5
        ,2026-03-21,2026-03-22,0.5
    """
    items = [item("x", work=30, due=25, family="spool")]
    run(write_yard(tmp_path, settings, partners=SHOPS, items=items, calendar=calendar))
    query = "select day(day) from partner_loads where partner_id = 'A' and load_ratio is not null"
    assert rows(tmp_path, f"{query} and isodow(day) > 5 order by day") == [(7,), (21,), (22,)]
    query = "select day(day), capacity_factor from short_days where partner_id = 'A' order by day"
    assert rows(tmp_path, query) == [(7, 1), (13, 0.5), (16, 0.5), (21, 0.5), (22, 0.5)]


def test_dates_and_urgency(tmp_path):
    # The standard cycle is 19 days: quasi-urgent under 15.2, urgent under 9.5.
    items = [
        {"item_id": "no_start", "work": 19, "due_date": day(30)},
        {"item_id": "cycle", "work": 16, "cycle_days": 16},
        item("began_earlier", work=15, start=-5, due=15),
        item("short", work=9, due=9),
        item("told", work=2, due=2, urgency="normal"),
        item("same_day", work=3, start=4, due=4),
        item("late", work=5, start=-20, due=-1, urgency="normal"),
    ]
    run(write_yard(tmp_path, partners=SHOPS, items=[row | {"family": "spool"} for row in items]))
    query = "select item_id, (start_date, due_date, work_per_day, urgency) from allocations"
    assert lookup(tmp_path, query) == {
        "no_start": (day(11), day(30), 1, "normal"),
        "cycle": (NIGHT, day(16), 1, "normal"),
        "began_earlier": (NIGHT, day(15), 1, "quasi_urgent"),
        "short": (NIGHT, day(9), 1, "urgent"),
        "told": (NIGHT, day(2), 1, "normal"),
        "same_day": (day(4), day(5), 3, "urgent"),
        "late": (NIGHT, day(5), 1, "urgent"),
    }
