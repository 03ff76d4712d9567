"""Promises, part deliveries and shops with a new code, as a night reads them."""

import pytest

from support.yards import day, lookup, rows, run, write_yard

ITEMS = """
    Item No,Supplier,Qty,Received Qty,Unit Weight,Due Date
    counted,A,40,10,5,{due}
    complete,A,20,20,5,{due}
    parted,A,40,,5,{due}
    emptied,A,40,,5,{due}
    doubted,A,40,,5,{due}
    promised,A,1,,50,{due}
    remarked,A,1,,50,{due}
"""
WORKLIST = "Item,Qty,Started,Shipped,Promised,Refuse,Remark,Shop\n"


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        partners="partner_id,family,capacity_per_day\nA,steel,300\nB,steel,300",
        items=ITEMS.format(due=day(20)),
        progress=f"""
            item_id,report_date,stage,quantity
            parted,{day(-1)},shipped,4
            parted,{day(0)},shipped,6
            doubted,{day(0)},shipped,about 10
            emptied,{day(-1)},shipped,30
            emptied,{day(0)},shipped,10
        """,
        worklist_A=WORKLIST
        + "promised,1,,,03-30,,No plate yet,A\nremarked,1,,,,,Cannot make the 22nd.,A",
    )
    run(root)
    return root


def test_a_part_delivery_leaves_the_rest_open(yard):
    found = rows(yard, "select item_id, state, pieces_shipped, remaining_work from jobs")
    assert {item: rest for item, *rest in found if item not in ("promised", "remarked")} == {
        "counted": ["started", 10, 150],
        "complete": ["shipped", 20, 0],
        "parted": ["started", 10, 150],
        "doubted": ["started", 1, 195],
        "emptied": ["shipped", 40, 0],
    }


def test_a_promise_typed_as_printed_stands_beside_the_due_date(yard):
    promises = "select item_id, due_date, promised_date from jobs where promised_date is not null"
    assert rows(yard, promises) == [("promised", day(20), day(28))]


def test_only_the_refuse_column_refuses(yard):
    assert lookup(yard, "select item_id, stage from reports where remark is not null") == {
        "promised": None,
        "remarked": None,
    }
    assert not rows(yard, "from warnings where kind = 'refused'")
