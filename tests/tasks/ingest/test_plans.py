import pytest

from yardload.tasks.ingest.inbox import InputError
from yardload.tasks.ingest.reading.plans import read_plan


def plan(inbox, name):
    return read_plan(inbox.folder / name, inbox.settings).rows()


def test_a_plan_in_any_spelling(inbox):
    inbox.write("p.csv", "Plan\n호선;스풀번호;협력사;사유\nH1;007;A;\n;S2;B;급함", "cp949")
    assert plan(inbox, "p.csv") == [
        ("H1", "007", "A", None, None, 3),
        (None, "S2", "B", "급함", None, 4),
    ]


def test_the_sheet_called_plan_wins_and_otherwise_all_that_fit_count(inbox):
    one, two = ([["item_id", "partner_id"], [item, "A"]] for item in ("a", "b"))
    shops = [["partner_id", "name"], ["A", "x"]]
    inbox.workbook("all.xlsx", shops=shops, one=one, two=two).workbook(
        "own.xlsx", one=one, Plan=two
    )
    assert [row[1] for row in plan(inbox, "all.xlsx")] == ["a", "b"]
    assert [row[1] for row in plan(inbox, "own.xlsx")] == ["b"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("item_id,partner_id\na,", "row 2, column partner_id"),
        ("item_id,partnr\na,A", "if partnr is meant"),
        ("x,y\n1,2", "No row has the headers"),
        (None, "cannot be opened"),
    ],
)
def test_a_bad_plan_is_refused_with_its_place(inbox, text, said):
    if text:
        inbox.write("p.csv", text)
    with pytest.raises(InputError, match=said):
        plan(inbox, "p.csv")
