from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from yardload.tasks.ingest.values.dates import Dates
from yardload.tasks.ingest.values.text import BadValueError

DATES = Dates(date(2026, 3, 1))
NEAR = st.dates(date(2024, 1, 1), date(2028, 12, 31))


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-02", "2026.03.02", "2026. 3. 2.", "2026/3/2", "20260302", "20260302.0", "260302",
        "2026년 3월 2일", "26년3월2일", "2026년 3월 2일 월요일", "2026-03-02(월)", "2026年3月2日",
        "26.03.02", "2-Mar-26", "02MAR2026", "March 2nd, 2026", "Monday, 2 March 2026", "46083",
        "46083.75", "2026-03-02 00:00:00", "2026-03-02T14:30:00.5", "2026-03-02 오후 2:30:00",
        "2026-03-02 2:56:46 PM", "20260302143000", "２０２６-０３-０２",
        "'2026-03-02", "2026-Mar-02",
    ],
)  # fmt: skip
def test_spellings_of_the_second_of_march(text):
    assert DATES.parse(text) == date(2026, 3, 2)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    NEAR, st.sampled_from(["%Y-%m-%d", "%Y%m%d", "%Y.%m.%d.", "%d %b %Y", "%B %d, %Y", "%d-%b-%y"])
)
def test_a_date_that_says_its_order_needs_no_setting(day, form):
    assert DATES.parse(day.strftime(form)) == day


@settings(derandomize=True, max_examples=300, deadline=None)
@given(NEAR, st.sampled_from(["dmy", "mdy", "ymd"]), st.sampled_from("/-."), st.sampled_from("yY"))
def test_any_other_date_is_right_or_ambiguous_but_never_wrong(day, order, mark, year):
    text = day.strftime(mark.join(f"%{year if part == 'y' else part}" for part in order))
    assert DATES.parse(text, [order]) == day
    try:
        assert DATES.parse(text) == day
    except BadValueError as error:
        assert "date_order" in error.remedy  # noqa: PT017


@settings(derandomize=True, max_examples=500, deadline=None)
@given(st.text("0123456789-./ :TZ+marjn년월일", max_size=20) | st.text(max_size=8))
def test_any_text_is_a_date_or_a_blank_or_is_refused(text):
    try:
        day = Dates(date(2026, 3, 1), "Asia/Seoul").parse(text)
    except BadValueError:
        return
    assert day is None or day.year >= 1899


@pytest.mark.parametrize(
    "text",
    ["2026-02-30", "1.5", "Mar-26", "2026-W54", "1월 2주차", "soon", "2026-13-01", "14:30", "19"],
)
def test_what_is_no_whole_date_is_refused(text):
    with pytest.raises(BadValueError, match="not a date"):
        DATES.parse(text)


@pytest.mark.parametrize("text", ["0", "0000-00-00", "1900-01-00", "1899-12-31 00:00:00"])
def test_the_empty_dates_of_databases_are_blanks(text):
    assert DATES.parse(text) is None


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-01T15:00:00Z", "2026-03-01 15:00:00+00", "2026-03-01 15:00:00.000 +0000",
        "2026-03-01 15:00 UTC", "2026/03/01 3:00 PM GMT", "2026-03-01 10:00:00-05",
        "Sun, 01 Mar 2026 15:00:00 GMT", "Sun Mar 01 15:00:00 UTC 2026", "2026-03-01 16:00 CET",
        "2026-03-01 20:30 UTC+5:30", "2026-03-01 16:00 Europe/Oslo", "2026-03-02 23:59 (KST)",
        "2026-03-01T16:00+01:00[Europe/Oslo]", "2026. 3. 1. 오후 3:00 GMT+0000 (협정 세계시)",
        "2026-03-01 15:00:00 +0000 UTC", "20260301T150000Z",
    ],
)  # fmt: skip
def test_a_moment_in_another_zone_falls_on_the_yards_day(text):
    assert Dates(date(2026, 3, 1), "Asia/Seoul").parse(text) == date(2026, 3, 2)


@pytest.mark.parametrize(
    "text",
    [
        "2027-W02", "2027W02", "27W2", "W02", "wk 2", "CW 2/2027", "Week 2, 2027", "2027년 2주차",
        "2주차", "2027-W02-5", "1/15", "15/01", "01-15", "1월 15일", "1/15(금)",
        "15-Jan", "Jan 15th",
    ],
)  # fmt: skip
def test_weeks_and_dates_without_a_year_seen_from_december(text):
    assert Dates(date(2026, 12, 10)).parse(text) == date(2027, 1, 15)
