"""The shops' worklists, read by another library than the one that wrote them, and then returned."""

import shutil
from datetime import datetime, time

import openpyxl
import pytest

from yardload.api import Planner
from yardload.tasks.report.words import Words

from support.yards import NIGHT, day, item, lookup, rows, run, write_yard

SPOOL = {"project_id": "H1", "material": "CS", "size": 4, "schedule": "40", "joint_count": 3}


def spool(name, **more):
    return item(
        name, **SPOOL | {"weight_kg": 12.5, "package_id": "B10", "urgency": "normal"} | more
    )


@pytest.fixture(scope="module", params=["en", "ko"])
def second_night(request, tmp_path_factory):
    """All is at A but GONE, C's only item. It is issued, and the next night changes it."""
    first = [
        spool("LATER", due=30),
        spool("PULLED", due=28),
        spool("=URGENT", due=25, urgency="urgent"),
        spool("007", due=40),
        spool("GONE", material="SS"),
    ]
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        f"[report]\nlanguage = '{request.param}'",
        partners="partner_id,family,capacity_per_day\nA,spool,10\nB,spool,10\nC,spool,10",
        capabilities="partner_id,material\nA,CS\nB,CS\nC,SS",
        policies=f"partner_id,blocked,to_date\nB,yes,{day(1)}",
        items=first,
    )
    run(root)
    Planner(root).issue()
    write_yard(
        root,
        items=[first[0], spool("PULLED", due=12), *first[2:], spool("FRESH", start=1, due=29)],
        progress=f"""
            item_id,report_date,stage
            007,{day(0)},started
            007,{day(1)},cut
            GONE,{day(1)},cancelled
        """,
    )
    run(root, day(1))
    return root, Words(request.param)


@pytest.fixture(scope="module")
def yard(second_night):
    return second_night[0]


@pytest.fixture(scope="module")
def issued(yard, tmp_path_factory):
    """A copy of the yard, in which the second night's changes are issued too."""
    root = shutil.copytree(yard, tmp_path_factory.mktemp("issued") / "yard")
    Planner(root).issue()
    return root


@pytest.fixture
def say(second_night):
    return second_night[1]


def worklist(yard, say, shop, night=1):
    """The workbook, and each row's cells by column under its item."""
    book = openpyxl.load_workbook(yard / "out" / str(day(night)) / f"worklist_{shop}.xlsx")
    header, *body = book["worklist"].iter_rows(min_row=5)
    columns = {heading: name for name, heading in say.terms("heading").items()}
    lines = [dict(zip((columns[cell.value] for cell in header), row, strict=True)) for row in body]
    return book, {line["item_id"].value: line for line in lines}


def values(lines, column):
    return {name: line[column].value for name, line in lines.items()}


def midnight(offset):
    return datetime.combine(day(offset), time())


def test_it_lists_all_that_the_shop_holds_in_the_order_to_make_it(yard, say):
    book, lines = worklist(yard, say, "A")

    assert values(lines, "place") == {"007": 1, "=URGENT": 2, "PULLED": 3, "FRESH": 4, "LATER": 5}
    shown = {name: cell.value for name, cell in lines["007"].items() if cell.value is not None}
    assert shown == {
        "place": 1,
        "project_id": "H1",
        "item_id": "007",
        "package_id": "B10",
        "material": "CS",
        "size": 4,
        "schedule": "40",
        "shop_welds": 3,
        "weight_kg": 12.5,
        "due_date": midnight(40),
        "started": midnight(0),
        "cut": midnight(1),
        "partner_id": "A",
    }
    assert not [cell for row in book.active for cell in row if cell.data_type == "f"]


def test_changes_are_marked_with_their_old_and_new_values(yard, say):
    marks = values(worklist(yard, say, "A")[1], "mark")

    pulled = {"en": "Changed\nDue", "ko": "변경\n납기"}[say.language]
    assert marks.pop("PULLED").startswith(f"{pulled} {day(28)} → {day(12)}")
    assert marks == {"FRESH": say("change.new"), "007": None, "=URGENT": None, "LATER": None}


def test_a_shop_with_only_a_cancellation_gets_a_worklist_and_an_idle_one_none(yard, say):
    assert values(worklist(yard, say, "C")[1], "mark") == {"GONE": say("change.cancelled")}
    assert not list(yard.glob("out/*/worklist_B*"))


def test_it_is_rewritten_when_issued_and_an_earlier_one_stays_as_it_was_sent(yard, issued, say):
    sent = (yard / "out" / str(NIGHT) / "worklist_A.xlsx").read_bytes()
    assert (
        worklist(yard, say, "A")[0]
        .active["A2"]
        .value.startswith(say("worklist.pending", changes=2))
    )

    Planner(issued).write_files(NIGHT)

    book, lines = worklist(issued, say, "A")
    assert book.active["A2"].value.startswith(say("worklist.issued"))
    assert lines["FRESH"]["mark"].value == say("change.new")
    assert (issued / "out" / str(NIGHT) / "worklist_A.xlsx").read_bytes() == sent


def test_a_returned_worklist_is_read_whole(issued, tmp_path, say):
    yard = shutil.copytree(issued, tmp_path / "yard")
    book, lines = worklist(yard, say, "A")
    lines["007"]["cut"].value = None  # a mistake
    lines["=URGENT"]["shipped"].value = day(2)
    lines["PULLED"]["refuse"].value = say("worklist.yes")
    lines["PULLED"]["remark"].value = "too soon"
    lines["LATER"]["remark"].value = "플랜지 미입고"
    lines["FRESH"]["due_date"].value = day(50)
    book.save(yard / "inbox" / "worklist_A.xlsx")
    worklist(yard, say, "C")[0].save(yard / "inbox" / "worklist_C.xlsx")

    run(yard, day(2))

    items = {
        name: rest
        for name, *rest in rows(yard, "select item_id, partner_id, state, stage from items")
    }
    assert items["007"] == ["A", "started", "started"]
    assert items["=URGENT"] == ["A", "shipped", "shipped"]
    assert Planner(yard).rescue("A").moves["item_id", "to", "because"].rows() == [
        ("PULLED", "B", "refused")
    ]
    assert items["LATER"][:2] == ["A", "issued"]
    told = lookup(yard, "select kind, message from warnings where run_date = ?", day(2))
    assert "too soon" in told["refused"]
    assert "플랜지 미입고" in told["remark"]
    assert lookup(yard, "select item_id, due_date from items")["FRESH"] == day(29)
    problems = rows(
        yard, """select file, "column" from input_problems where file like 'worklist%'"""
    )
    assert sorted(problems) == sorted(
        ("worklist_A.xlsx", say(f"heading.{name}")) for name in ("cut", "due_date")
    )
