"""The reasons that Yardload gives are translated, and those that people give are not."""

import pytest

from yardload.tasks.report.words import Words


@pytest.mark.parametrize(
    ("stored", "korean"),
    [
        ("Its maker has changed", "제작 협력사가 바뀌었습니다"),
        ("Kim: P → Q: Its maker has changed", "Kim: P → Q: 제작 협력사가 바뀌었습니다"),
        ("Kim: A → B: Rescued from A: closed", "Kim: A → B: A에서 재배정: 휴무"),
        ("No such shop", "No such shop"),  # which has Korean as a message
    ],
)
def test_a_reason_in_korean(stored, korean):
    assert Words("ko").reason(stored) == korean
    assert Words("en").reason(stored) == stored
