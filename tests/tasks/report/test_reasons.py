"""What Yardload stored is shown in Korean, and what people wrote stays as they wrote it."""

import pytest

from yardload.api import Planner
from yardload.app.desk.desk import words_in
from yardload.app.desk.story import _detail
from yardload.tasks.errors import UsageError

from support.yards import TWO_SHOPS, day, item, plan_of, rows, run, write_yard

KOREAN = words_in("ko")


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        'report.language = "ko"',
        partners=TWO_SHOPS,
        items=[item("S1")],
        packages=f"package_id,need_date\nB7,{day(20)}",
    )
    run(root)
    return root


def test_only_the_reason_that_yardload_gave_is_translated(root):
    planner = Planner(root, who="Kim")
    planner.reassign(["S1"], "B" if plan_of(root)["S1"] == "A" else "A", "Undoes change 1")
    planner.undo()
    assert rows(root, "select reason from decisions") == [("Undoes change 1",)] * 2
    events = planner.story("S1").filter(planner.story("S1")["event"].is_in(["moved", "undone"]))
    said = {each["event"]: _detail(KOREAN, each).split(": ")[-1] for each in events.to_dicts()}
    assert said == {"moved": "Undoes change 1", "undone": "변경 1번 되돌림"}


def test_a_refusal_is_english_for_programs_and_korean_at_the_desk(root):
    with pytest.raises(UsageError, match=r"^There is no change 9 left to undo\.$") as refusal:
        Planner(root, who="Kim").undo(9)
    assert KOREAN.message(refusal.value) == "되돌릴 수 있는 변경 9번이 없습니다."


def test_a_warning_that_sql_words_is_translated(root):
    [stored] = rows(root, "select message, wording from warnings where kind = 'need_date'")
    assert stored[0] == (
        "packages.csv, row 2: no item is in the package B7, so its need date is not used."
    )
    korean = "packages.csv, 2행: 블록 B7에 속한 품목이 없어 소요일을 적용하지 않습니다."
    assert KOREAN.message(*stored) == korean
    assert korean in (root / "out" / str(day(0)) / "report.html").read_text("utf-8")


def test_the_reason_for_a_rescue_is_translated(root):
    planner, shop = Planner(root, who="Kim"), plan_of(root)["S1"]
    planner.close(shop, day(0), day(30), "Flood")
    planner.apply_rescue(planner.rescue(shop))
    [change, *_] = rows(root, "select reason, wording from decisions order by change_id desc")
    assert change[0] == f"Rescued from {shop}: closed"
    assert KOREAN.reasons([change[0], "late"], [change[1]]) == f"{shop}에서 재배정: 휴무, late"
