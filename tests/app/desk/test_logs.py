"""How a change reads in History and in an item's story."""

import pytest

from yardload.app.desk.desk import words_in
from yardload.app.desk.story import _detail
from yardload.tasks.report.pages import parts


@pytest.mark.parametrize(
    ("stored", "korean"),
    [
        ("Kim: cancelled", "Kim: 취소"),
        ("Kim: changed: revision 0 → 1: work stopped", "Kim: 변경: 개정 0 → 1: work stopped"),
    ],
)
def test_an_amendment_is_told_in_korean_but_for_its_reason(stored, korean):
    assert _detail(words_in("ko"), {"event": "amended", "detail": stored}) == korean


def test_an_item_that_was_issued_and_cancelled_elsewhere_is_named_once():
    change = {"items": 5, "item_ids": ["x", "x", "y"], "from_shops": ["A"], "to_shops": ["A"]}
    assert parts(words_in("en")).change_subject(change).split("\n")[0] == "x, y and 3 more"
