"""Quantities, a release that is put off and edited workbooks, through whole nights."""

from math import pi

import openpyxl
import pytest

from yardload.api import Planner
from yardload.tasks.ingest.problems import InputError

from support.yards import NIGHT, TWO_SHOPS, day, lookup, rows, run, write_yard

HEADER = "item_id,family,Qty,Unit weight,size,joints,release_date,due_date,Status"


def edit(path, sheet, item, header, value):
    book = openpyxl.load_workbook(path)
    cells = {cell.value: cell for row in book[sheet].iter_rows() for cell in row}
    book[sheet].cell(cells[item].row, cells[header].column).value = value
    return book


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        partners=TWO_SHOPS + "C,steel,500",
        capabilities="partner_id,max_weight_kg\nC,50\nA,\nB,",
        items=f"""
            {HEADER}
            rail,steel,30,20,,,,{day(20)},Open
            pair,spool,2,,4,5,{NIGHT},{day(20)},Open
            gone,spool,1,,4,5,,{day(20)},Delivered
        """,
    )
    run(root)
    order = edit(root / f"out/{NIGHT}/order_C.xlsx", "order", "rail", "Due", day(27))
    order.save(root / "inbox/order_C.xlsx")
    write_yard(root, items_2=f"{HEADER}\npair,spool,2,,4,5,{day(40)},{day(50)},Open")
    run(root, day(1))
    return root


def test_all_pieces_are_work_and_one_piece_must_fit_the_shop(yard):
    assert lookup(yard, "select item_id, work from allocations") == {
        "rail": 600,
        "pair": pytest.approx(2 * 5 * pi * 0.1143),
    }


def test_a_release_that_is_put_off_frees_the_days_before_it(yard):
    query = "select start_date, due_date, partner_id is not null from jobs where item_id = 'pair'"
    assert rows(yard, query) == [(day(40), day(50), True)]


def test_a_due_date_changed_in_an_order_is_named(yard):
    query = "select \"column\", message from input_problems where file = 'order_C.xlsx'"
    [(column, message)] = rows(yard, query)
    assert (column, "changed for rail" in message) == ("Due", True)


def test_a_due_date_changed_in_the_plan_is_refused_by_name(yard, tmp_path):
    plan = yard / f"out/{NIGHT}/plan.xlsx"
    assert Planner(yard).import_plan(plan).items == 0
    edit(plan, "plan", "rail", "Due", day(27)).save(tmp_path / "plan.xlsx")
    with pytest.raises(InputError, match=r"column Due.*changed for rail"):
        Planner(yard).import_plan(tmp_path / "plan.xlsx")
