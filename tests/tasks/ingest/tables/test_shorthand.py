"""What people write instead of whole dates and plain columns. The night is Monday 2 March 2026."""

from datetime import date

import pytest

from support.inboxes import day

ITEMS = "item_id,size,joint_count,cycle_days\nK1,4,8,20\nK2,4,8,20\nK3,4,8,20"


def reports(inbox, text):
    inbox.write("items.csv", ITEMS).write("progress.csv", text).read()
    assert inbox.places() == []
    return inbox.known("progress", "item_id, report_date, coalesce(stage, percent_done::text)")


def test_work_starts_on_the_monday_of_a_week_and_is_due_on_the_friday(inbox):
    inbox.write("items.csv", "item_id,work,start_date,due_date\nK1,3,2026-W11,2026-W12").read()
    assert inbox.known("items", "start_date, due_date") == [(day(7), day(18))]
    assert "2026-W12 is read as 2026-03-20" in inbox.said("warning")


def test_without_a_year_a_plan_lies_ahead_and_a_report_behind(inbox):
    inbox.write("items.csv", "품번,물량,납기\nK1,3,9/1").write(
        "실적.csv", "품번,취부일\nK1,9/1"
    ).read()
    assert inbox.known("items", "due_date") == [date(2026, 9, 1)]
    assert inbox.known("progress", "report_date") == [date(2025, 9, 1)]
    assert "without a year" in inbox.said("warning")


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("Spool No,Fit-up,Welding,Shipped", "O", ""),
        ("Spool No,Fit-up,Welding,Shipped", "x", ""),
        ("Spool No,Fit-up,Welding,Shipped", "1", "0"),
        ("스풀번호,취부,용접,출하", "○", "X"),
        ("스풀번호,취부,용접,출하", "완료", "미완료"),
    ],
)
def test_ticks_under_the_stages(inbox, header, yes, no):
    text = f"{header}\nK1,{yes},{yes},{yes}\nK2,{yes},{no},{no}\nK3,{no},{no},{no}"
    assert reports(inbox, text) == [("K1", day(0), "shipped"), ("K2", day(0), "fitted")]


def test_ticks_take_the_date_of_their_row_and_are_no_news_the_next_day(inbox):
    text = "Spool No,Date,Fit-up,Shipped\nK1,{},2026-02-20,O"
    expected = [("K1", day(-1), "fitted"), ("K1", day(-1), "shipped")]
    assert reports(inbox, text.format(day(-1))) == expected
    inbox.write("progress.csv", text.format(day(1))).read(1)
    assert inbox.known("progress", "item_id, report_date, stage") == expected


@pytest.mark.parametrize(
    "header", ["Spool No,2026-02-27,2026-02-28,2026-03-01,2026-03-09", "품번,2/27,2/28,3/1,3/9"]
)
def test_days_as_headers(inbox, header):
    text = f"{header}\nK1,취부,용접,용접,출하\nK2,10%,,40%,\nK3,,,,"
    assert reports(inbox, text) == [("K1", day(-2), "welded"), ("K2", day(-1), "40.0")]


def test_hours_under_days_are_no_progress(inbox):
    inbox.write("items.csv", ITEMS).write("hours.csv", "Spool No,2/27,2/28\nK1,8,3").read()
    assert inbox.known("progress") == []


def test_a_known_word_among_the_data_does_not_make_a_header(inbox):
    rows = [f"H1,{n},2026032{n},{area}" for n, area in enumerate(("XA", "DN", "XB"))]
    inbox.write("items.csv", "\n".join(["VSL,BLK,PLN_FD,AREA_CD", *rows])).read()
    assert {row for row, _, _ in inbox.places()} == {1}


@pytest.mark.parametrize("header", ["Depends on", "선행품번"])
def test_a_column_of_predecessors_is_named(inbox, header):
    inbox.write("items.csv", f"item_id,work,cycle_days,{header}\nK1,3,9,\nK2,3,9,K1").read()
    assert inbox.places("warning") == [(1, header, None)]
    assert "cannot follow" in inbox.said("warning")


def test_a_list_of_days_off_may_note_a_day_that_is_worked(inbox):
    notes = ("Overtime", "특근", "No overtime", "근로자의 날", "Electrical work")
    rows = [f"{day(n)},{note}" for n, note in enumerate(notes)]
    inbox.write("holidays.csv", "\n".join(["Date,Note", *rows])).read()
    assert [factor for _, factor in inbox.known("calendar", "day, capacity_factor")] == [
        1,
        1,
        0,
        0,
        0,
    ]
    assert [row for row, _, _ in inbox.places("warning")] == [2, 3]
