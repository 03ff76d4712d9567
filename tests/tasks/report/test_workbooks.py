"""The workbooks, read by another library than the one that wrote them, and then read back."""

import shutil
from datetime import datetime, time
from functools import cache

import openpyxl
import pytest

from yardload.api import Planner

from support.yards import NIGHT, day, item, lookup, plan_of, rows, run, write_yard

STAGES = ["started", "cut", "fitted", "welded", "inspected", "shipped"]
# The header of each column that the tests look at, in English and in Korean.
HEADERS = {
    "item_id": ("Item", "품번"),
    "partner_id": ("Shop", "협력사"),
    "from_partner_id": ("Previous shop", "기존 협력사"),
    "eligible_shops": ("Eligible shops", "배정 가능 업체"),
    "reason": ("Reason", "사유"),
    "work": ("Work", "작업량"),
    "due_date": ("Due", "납기"),
    "started": ("Started", "착수"),
    "cut": ("Cut", "절단"),
    "fitted": ("Fitted", "취부"),
    "welded": ("Welded", "용접"),
    "inspected": ("Inspected", "검사"),
    "shipped": ("Shipped", "출하"),
}
NAMES = {header: name for name, headers in HEADERS.items() for header in headers}
# The header rows of the first release.
FORMER_PLAN = (
    "project_id item_id partner_id reason from_partner_id eligible_shops state family material size"
    " work work_unit start_date due_date urgency"
)
FORMER_ORDER = (
    "project_id item_id partner_id revision material size work work_unit start_date due_date"
    " urgency state started cut fitted welded inspected shipped"
)
ODD_IDS = ["=1+1", "007", "<r>x</r>", "https://example.com", "스풀-1"]


def make_yard(root, language):
    """The odd ids are pinned to A/1, and I1 to B. Nobody can make T1."""
    placed = dict.fromkeys(ODD_IDS, "A/1") | {"I1": "B"}
    items = [item(name, project_id="H1", material="CS") for name in placed]
    write_yard(
        root,
        f"[report]\nlanguage = '{language}'",
        partners="partner_id,family,capacity_per_day,name\nA/1,spool,10,=cmd\nB,spool,10,\nC,spool,9,",
        capabilities="partner_id,material\nA/1,CS\nB,CS\nC,SS",
        items=[*items, item("T1", material="TI")],
        pins=[{"item_id": name, "partner_id": shop} for name, shop in placed.items()],
    )
    run(root)
    return root


@pytest.fixture(scope="module")
def yard_in(tmp_path_factory):
    """The yard with its files in this language. Each is made once."""
    return cache(lambda language: make_yard(tmp_path_factory.mktemp("yard"), language))


@pytest.fixture(params=["en", "ko"])
def first_night(request, yard_in):
    return yard_in(request.param)


@pytest.fixture
def yard(first_night, tmp_path):
    return shutil.copytree(first_night, tmp_path / "yard")


def out(yard):
    return yard / "out" / str(NIGHT)


def lines(sheet):
    """Each row's cells by column name, under its item_id."""
    table = list(sheet.iter_rows())
    top = next(place for place, row in enumerate(table) if row[1].value in HEADERS["item_id"])
    names = [NAMES.get(cell.value, cell.value) for cell in table[top]]
    return {row[1].value: dict(zip(names, row, strict=True)) for row in table[top + 1 :]}


def put_back_headers(sheet, former):
    [header] = (row for row in sheet if row[1].value in HEADERS["item_id"])
    for cell, name in zip(header, former.split(), strict=True):
        cell.value = name


def order_of(yard, shop):
    [path] = out(yard).glob(f"order_{shop}*.xlsx")
    return path, openpyxl.load_workbook(path)


def test_an_order_holds_only_its_shops_work(first_night):
    _, book = order_of(first_night, "B")

    assert len(list(out(first_night).glob("order_*"))) == 2  # C has no work
    assert book.sheetnames == ["order"]
    [(name, line)] = lines(book.active).items()
    assert (name, line["partner_id"].value, line["work"].value) == ("I1", "B", 10)
    assert line["due_date"].value == datetime.combine(day(10), time())
    assert [line[stage].value for stage in STAGES] == [None] * 6


def test_the_plan_lists_every_item_and_offers_the_shops(first_night):
    book = openpyxl.load_workbook(out(first_night) / "plan.xlsx")

    plan = lines(book["plan"])
    for column in ("partner_id", "from_partner_id"):
        assert {name: line[column].value for name, line in plan.items()} == plan_of(first_night)
    assert plan["I1"]["eligible_shops"].value == "A/1, B"
    [choice] = book["plan"].data_validations.dataValidation
    sheet, cells = choice.formula1.split("!")
    assert str(choice.sqref) == "C2:C7"
    assert [cell.value for (cell,) in book[sheet][cells]] == ["A/1", "B", "C"]
    assert list(lines(book["unallocated"])) == ["T1"]


def test_text_stays_text(yard):
    assert set(lines(order_of(yard, "A")[1].active)) == set(ODD_IDS)
    for path in out(yard).glob("*.xlsx"):
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
        assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_no_header_is_the_name_of_a_column(first_night):
    for path in out(first_night).glob("*.xlsx"):
        for sheet in openpyxl.load_workbook(path):
            header = [cell.value for cell in sheet[sheet.auto_filter.ref][0]]
            assert [text for text in header if "_" in text or text[0].islower()] == []


@pytest.mark.parametrize("is_former", [False, True])
def test_an_edited_plan_is_read_back_as_moves(yard, is_former):
    path = out(yard) / "plan.xlsx"
    book = openpyxl.load_workbook(path)
    line = lines(book["plan"])["I1"]
    line["partner_id"].value, line["reason"].value = "A/1", "B is flooded"
    if is_former:
        put_back_headers(book["plan"], FORMER_PLAN)
    book.save(path)

    Planner(yard).import_plan(path)

    moves = rows(yard, 'select item_id, "from", "to", reason from decisions')
    assert moves == [("I1", "B", "A/1", "B is flooded")]
    assert not list(out(yard).glob("order_B*"))
    assert lines(openpyxl.load_workbook(path)["plan"])["I1"]["from_partner_id"].value == "A/1"


def test_a_returned_order_is_read_as_progress_and_revises_no_item(yard):
    path, book = order_of(yard, "A")
    order = lines(book.active)
    order["007"]["started"].value, order["007"]["fitted"].value = day(0), day(1)
    order["=1+1"]["shipped"].value = day(2)
    order["스풀-1"]["work"].value = 999
    book.save(yard / "inbox" / path.name)
    shutil.copy(out(yard) / "plan.xlsx", yard / "inbox")  # by mistake
    _, former = order_of(yard, "B")
    lines(former.active)["I1"]["fitted"].value = day(1)
    put_back_headers(former.active, FORMER_ORDER)
    former.save(yard / "inbox" / "order_B.xlsx")

    run(yard, day(2))

    done = lookup(yard, "select item_id, done_share from open_work")
    assert done == dict.fromkeys(ODD_IDS[2:]) | {"007": 0.4, "I1": 0.4}
    assert rows(yard, "select distinct work from open_work") == [(10,)]
    named = rows(
        yard, """select file, "column", value from input_problems where file like 'order%'"""
    )
    assert [(file, NAMES[column], value) for file, column, value in named] == [
        (path.name, "work", "999")
    ]
    skipped = rows(yard, "select message from input_problems where file like 'plan%'")
    assert skipped
    assert all("it is a plan" in message for (message,) in skipped)


def test_an_order_says_how_far_it_is_issued(yard_in, tmp_path):
    planner = Planner(shutil.copytree(yard_in("en"), tmp_path, dirs_exist_ok=True))

    def state():
        return order_of(tmp_path, "A")[1].active["A2"].value

    assert state().startswith("DRAFT")
    planner.issue(items="007")
    assert state().startswith("PARTLY ISSUED: 1 of 5 items")
    planner.issue(shop="A/1")
    assert state() == "ISSUED: 5 items."
    assert order_of(tmp_path, "B")[1].active["A2"].value.startswith("DRAFT")
