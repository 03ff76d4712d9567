"""Which kind a table is, and which of its columns are read."""

from datetime import date

import pytest

from support.inboxes import day

ITEMS = "item_id,due_date,size\nS1,2026-03-20,2\nS2,2026-03-20,4"
ORDER = [
    "project_id",
    "item_id",
    "partner_id",
    "material",
    "size",
    "work",
    "start_date",
    "due_date",
]
STAGES = ["started", "cut", "fitted", "welded", "inspected", "shipped"]


def kinds(inbox):
    return [reading.kind for reading in inbox.intake.files if reading.file != "partners.csv"]


@pytest.mark.parametrize(
    ("name", "header", "kind"),
    [
        ("export.csv", "Spool No,DIA,Location,Due Date", "items"),
        ("export.csv", "SPOOL_ID,WELD_NO,JNT_SIZE,WELD_DATE,Material,Sch", "welds"),
        ("export.csv", "item_id,size,count", "welds"),
        ("export.csv", "스풀번호,재질,중량,가공일,용접일", "progress"),
        ("export.csv", "item_id,report_date,stage,due_date,size", "progress"),
        ("export.csv", "협력사,검사일,합격여부", "quality"),
        ("export.csv", "업체코드,공종,일일생산능력", "partners"),
        ("export.csv", "shop,material,max size", "capabilities"),
        ("export.csv", "shop,from,to,load factor", "policies"),
        ("export.csv", "date,factor", "calendar"),
        ("Items 0302.csv", "item_id,cycle_days", "items"),
        ("spool_welds.csv", "item_id,size,sch", "welds"),
        ("orders.csv", "item_id,due_date,size", "items"),
        ("progress/A.csv", "item_id,due_date,shipped", "progress"),
        ("notes.txt", "Call the shop about the size", ""),
        ("plan.csv", "item_id,partner_id,due_date", ""),
    ],
)
def test_the_kind_is_told_by_the_name_or_the_headers(inbox, name, header, kind):
    assert kinds(inbox.write(name, header).read()) == [kind]
    assert not inbox.intake.stops


def test_one_workbook_holds_a_whole_yard(inbox):
    inbox.remove("partners.csv").workbook(
        "yard.xlsx",
        협력사=[["협력사코드", "협력사명", "공종", "생산능력"], ["P1", "대한배관", "배관", 9]],
        Sheet2=[["item_id", "due_date", "제작협력사"], ["S1", day(9), "대한 배관"]],
        Welds=[["item_id", "size"], ["s1", "50A"]],
    ).read()
    assert inbox.is_clean
    assert inbox.known("partners", "partner_id, name") == [("P1", "대한배관")]
    assert inbox.known("items", "item_id, partner_id") == [("S1", "P1")]
    assert inbox.known("welds", "item_id, size") == [("S1", 2)]


@pytest.mark.parametrize("name", ["order_A.xlsx", "progress_A_2026-03-02.xlsx", "RE 회신 (2).xlsx"])
def test_an_order_that_comes_back_is_progress_and_never_items(inbox, name):
    said = [None, "A", "SS", 8, 1, day(0), day(5)]
    rows = [
        ["Order for A"], ["Fill in the dates"], [], ORDER + STAGES,
        [said[0], "S1", *said[1:], day(-2), day(-1)],
        [said[0], "S2", *said[1:]],
    ]  # fmt: skip
    inbox.write("items.csv", ITEMS).workbook(name, Items=rows).read()
    assert inbox.is_clean
    assert inbox.known("items", "item_id, size, partner_id") == [("S1", 2, None), ("S2", 4, None)]
    assert inbox.known("progress", "report_date, item_id, partner_id, stage") == [
        (day(-2), "S1", "A", "started"),
        (day(-1), "S1", "A", "cut"),
    ]


def test_a_shops_own_sheet_beside_its_order_revises_nothing(inbox):
    scratch = [ORDER, [None, "S1", "A", "SS", 8, 1, day(0), day(5)]]
    inbox.write("items.csv", ITEMS).workbook("order_A.xlsx", order=[ORDER + STAGES], Sheet2=scratch)
    assert inbox.read().known("items", "size") == [2, 4]
    assert "only accompanies an order" in inbox.said("warning")


def test_a_spool_list_with_dated_stages_is_items_and_progress(inbox):
    text = """
        스풀번호,구경,납기,착수일,검사,가공일,용접일(계획),제작반출일,상태
        S1,2,2026-03-20,2026-02-20,RT,2026-02-25,2026-02-26,2026-03-01,끝
        S2,2,2026-03-20,2026-02-20,PT,,2026-02-26,,대기
    """
    inbox.write("list.csv", text).read()
    assert inbox.is_clean
    assert inbox.known("items", "item_id, start_date") == [("S1", day(-10)), ("S2", day(-10))]
    assert inbox.known("progress", "item_id, stage, report_date") == [
        ("S1", "cut", day(-5)),
        ("S1", "shipped", day(-1)),
    ]


def test_dates_under_a_heading_for_plans_are_no_progress(inbox):
    rows = [
        ["스풀번호", "계획", None, "실적"],
        [None, "가공일", "용접일", "가공일"],
        ["S1", day(-9), day(-8), day(-1)],
    ]
    inbox.write("items.csv", ITEMS).workbook(
        "a.xlsx", merged=["A1:A2", "B1:C1"], Sheet1=rows
    ).read()
    assert inbox.known("progress", "stage, report_date") == [("cut", day(-1))]


def test_a_capability_that_is_not_read_is_pointed_out(inbox):
    inbox.write("capabilities.csv", "partner_id,CS,Remarks\nA,O,new").read()
    assert inbox.places("warning") == [(1, "CS", None)]


def test_a_missing_column_gets_its_nearest_name(inbox):
    inbox.write("items.csv", "item_id,due_dte,materal\nS1,2026-03-20,CS").read()
    assert 'if due_dte is meant, rename it or write items.due_date = "due_dte"' in inbox.said()
    inbox.configure('inputs.columns.items.due_date = "due_dte"').read()
    assert inbox.places() == []
    assert "looks like material" in inbox.said("warning")


def test_two_headers_for_one_column_are_pointed_out(inbox):
    inbox.write(
        "items.csv", "item_id,due_date,Material,Grade,DIA,Bore\nS1,2026-03-20,CS,B,2,4"
    ).read()
    assert inbox.known("items", "material, size") == [("CS", 2)]
    assert inbox.places("warning") == [(1, "DIA", None)]


def test_a_monthly_capacity_is_not_taken_for_a_daily_one(inbox):
    inbox.write("partners.csv", "partner_id,family,Capacity (m/month)\nA,spool,300").read()
    assert inbox.known("partners", "capacity_per_day") == [pytest.approx(300 * 12 / 365.25)]


def test_a_yards_own_names_defaults_and_words(inbox):
    inbox.configure("""
        [inputs]
        ignore_columns = ["Emergency"]
        files = { items = "weekly*", ignore = ["old/*"] }
        [inputs.columns]
        item_id = "ISO + SPOOL"
        items.historical_partner_id = ["Maker", "제작협력사"]
        needs_painting = "Coat"
        [inputs.defaults]
        cycle_days = 19
        [inputs.values]
        needs_painting = { "2" = "yes", bare = "" }
    """)
    inbox.write("old/items.csv", "broken")
    inbox.write(
        "weekly 10.csv", "ISO,SPOOL,Emergency,제작협력사,Coat\nL1,03,1,b,2.0\nL2,03,1,A,Bare"
    ).read()
    assert inbox.is_clean
    assert inbox.known(
        "items", "item_id, cycle_days, urgency, partner_id, historical_partner_id, needs_painting"
    ) == [
        ("L1-03", 19, None, None, "B", True),
        ("L2-03", 19, None, None, "A", False),
    ]


def test_how_a_file_was_understood_is_kept_for_when_it_is_not_read_again(inbox):
    inbox.write("a.csv", "Title\nSpool No;납기;Colour\nS1;2026-03-20;red\nTotal;;", "cp949")
    first, again = inbox.read().intake.files[0], inbox.read(1).intake.files[0]
    assert first == again
    assert (first.form, first.header_row, first.rows) == ("cp949 text with semicolons", 2, 1)
    assert first.columns == {"item_id": "Spool No", "due_date": "납기"}
    assert (first.ignored_columns, first.skipped_rows) == (["Colour"], [4])
    assert inbox.known("items", "due_date") == [date(2026, 3, 20)]


def test_a_missing_column_is_offered_only_a_header_whose_values_fit(inbox):
    inbox.write("items.csv", "Spool Ref,Tag,Due Check,Size\n,T-1,yes,2\n,T-2,no,3").read()
    assert inbox.intake.problems["remedy"].str.extract('= "(.*)"').to_list() == [
        "Tag",
        "its header",
    ]
