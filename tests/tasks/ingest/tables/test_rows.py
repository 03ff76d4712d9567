"""Rows that are not data stop no night, and tables without the usual headers can be read."""

from datetime import date

import pytest

from support.inboxes import day

DUE = day(20)


def ids(inbox):
    return inbox.known("items", "item_id")


def test_rows_that_hold_only_their_number_are_empty(inbox):
    rests = enumerate([",,", ",0,", ",,STD"] * 3, 2)
    rows = ["Joint No,Spool,Size,Sch", "1,K1,3,STD", *(f"{n},{rest}" for n, rest in rests)]
    inbox.write("items.csv", "item_id,cycle_days\nK1,9").write("welds.csv", "\n".join(rows))
    assert inbox.read().is_clean
    assert inbox.known("welds", "size") == [3]


def test_ids_given_in_advance_are_named_and_one_without_its_date_is_a_bad_row(inbox):
    rows = [f"K-1,{DUE},2", "K-2,,", f"K-3,{DUE},2", *(f"K-{n},," for n in range(4, 12))]
    inbox.write("items.csv", "\n".join(["item_id,due_date,size", *rows])).read()
    assert (ids(inbox), inbox.places()) == (["K-1", "K-3"], [(3, "due_date", None)])
    assert "from 5 on hold only an id" in inbox.said("warning")


def test_headings_between_groups_of_rows(inbox):
    headings = ["Engine room 2,,", "Block-3,,", "1번 구역,,", ",Deck 4,", "Funnel,,"]
    rows = [row for n, heading in enumerate(headings) for row in (heading, f"K-{n},{DUE},2")]
    assert inbox.write("items.csv", "\n".join(["Spool,Due,Size", *rows])).read().is_clean
    assert len(ids(inbox)) == 5


def test_ships_of_other_times_are_left_out_with_one_remark(inbox):
    rows = [f"H2,K{n},2019-05-0{n},Gone Ltd,2019-05-09" for n in range(1, 7)]
    rows += [f"H7,K1,{DUE},,", "H9,K1,2031-01-01,,"]
    inbox.write("items.csv", "\n".join(["호선,품번,납기,협력사,반출일", *rows])).read()
    assert (inbox.known("items", "project_id"), inbox.places()) == (["H7"], [])
    assert inbox.places("warning") == [(1, "호선", None)]
    assert "7 rows are left out" in inbox.said("warning")
    assert "H2 and H9" in inbox.said("warning")


@pytest.mark.parametrize(
    "setting",
    ['only_rows.project_id = "h7*"', 'only_rows.Scope = ["Yard"]', "skip_rows.items.Area = [9, 8]"],
)
def test_the_settings_choose_rows_by_any_column(inbox, setting):
    rows = f"Hull,Spool,Due,Scope,Area\nH71,K1,{DUE},YARD,1\nH8,K2,never,,9\nH8,K3,{DUE},Owner,8.0"
    assert inbox.configure(f"inputs.{setting}").write("items.csv", rows).read().is_clean
    assert ids(inbox) == ["K1"]


def test_a_column_without_a_header_goes_by_its_letter(inbox):
    inbox.write("items.csv", f"Size,,Due\n2,K1,{DUE}\n4,K2,{DUE}").read()
    assert 'item_id = "column B"' in inbox.said()
    assert inbox.intake.files[0].ignored_columns == ["column B"]
    assert inbox.configure('inputs.columns.item_id = "column B"').read().is_clean
    assert ids(inbox) == ["K1", "K2"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("holidays 2026.csv", "Date,Weekday,Holiday\n2026-05-05,Tue,Children's Day"),
        ("공휴일.csv", "날짜,명칭\n2026.05.05,어린이날"),
        ("calendar.csv", "Date,Holiday\n2026-05-04,N\n2026-05-05,Y"),
        ("holidays.txt", "2026-05-05"),
    ],
)
def test_a_plain_list_of_holidays_closes_its_days(inbox, name, text):
    assert inbox.write(name, text).read().is_clean
    assert inbox.known("calendar", "partner_id, day, capacity_factor") == [
        (None, date(2026, 5, 5), 0)
    ]
    inbox.write("items.csv", "item_id,due_date\nK1,2026-06-01").read()
    assert "ends on 2026-05-05, but the plan runs to 2026-06-01" in inbox.said("warning")


@pytest.mark.parametrize(
    "text", ["Date,Hours\n2026-05-04,8", "\n".join(["Date", *(str(day(n)) for n in range(90))])]
)
def test_a_list_of_working_days_is_not_taken_for_holidays(inbox, text):
    assert "capacity_factor" in inbox.write("calendar.csv", text).read().said()
    assert inbox.known("calendar") == []
