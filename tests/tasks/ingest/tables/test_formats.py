"""However a table was saved, it gives what the clean file gives."""

import csv
import io
from datetime import date

import polars as pl
import pytest
import xlwt

HEADER = ["item_id", "material", "size", "weight_kg", "due_date", "lot_id"]
ROWS = [
    ["007", "CS", 1.5, 1228.6, date(2026, 3, 20), "Büro"],
    ["SP-2", "SS", 2, 12.5, date(2026, 4, 3), None],
]
EXPECTED = [tuple(row) for row in ROWS]
COLUMNS = ", ".join(HEADER)


def as_text(separator=",", end="\n", rows=(HEADER, *ROWS), **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=end, **options).writerows(rows)
    return text.getvalue()


CLEAN = as_text()
TEXTS = {
    "byte order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": as_text("\t", "\r\n").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ü", "u\u0308").encode(),
    "old mac lines": as_text(end="\r").encode(),
    "doubled returns": as_text(end="\r\r\n").encode(),
    "no last line end": CLEAN.rstrip().encode(),
    "all quoted": as_text(quoting=csv.QUOTE_ALL).encode(),
    "bars": as_text("|").encode(),
    "declared separator": ("sep=;\n" + as_text(";")).encode(),
    "decimal commas": as_text(";").replace(".", ",").replace("1228", "1.228").encode(),
    "thousands": CLEAN.replace("1228.6", '"1,228.6"').encode(),
    "spaced thousands and a unit": CLEAN.replace("1228.6", "1\u00a0228.6 kg").encode(),
    "tonnes": CLEAN.replace("_kg", " (t)").replace("1228.6", "1.2286")
    .replace("12.5", ".0125").encode(),
    "spaces everywhere": CLEAN.replace(",", " , ").encode(),
    "any case": CLEAN.replace("item_id", "ITEM ID").replace("CS", "cs").encode(),
    "bare inch marks": CLEAN.replace("1.5", '1-1/2"').replace(",2,", ',2",').encode(),
    "guarded zeros": CLEAN.replace("007", '="007"').encode(),
    "titles": ("Spool list, week 10\nProject:,H1\n\n" + CLEAN).encode(),
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,\n  \n").encode(),
    "trailing separators": CLEAN.replace("\n", "," * 3000 + "\n").encode(),
    "total": (CLEAN + "Total,,,1241.1,,\n").encode(),
    "unlabelled total": (CLEAN + ",,,1241.1,,\n").encode(),
    "subtotals": CLEAN.replace("\nSP-2", "\n소계,CS,,1228.6,,\n,CS Total,,1228.6,,\nSP-2").encode(),
    "footer": (CLEAN + "\nPrinted by: Kim\n※ 참고\n").encode(),
    "repeated header": CLEAN.replace("\nSP-2", "\n" + ",".join(HEADER) + "\nSP-2").encode(),
    "paged titles": ("List,,p. 1\n" + CLEAN.replace("\nSP-2", "\nList,,p. 2\nSP-2")).encode(),
    "section headings": CLEAN.replace("\nSP-2", "\n■ Block 102,,,,,\nSP-2").encode(),
    "two languages": ("스풀번호,재질,구경,중량,납기,로트\n" + CLEAN).encode(),
    "a translation": CLEAN.replace("\n007", "\nTeil,Stoff,Weite,Masse,Termin,Los\n007").encode(),
    "row of units": CLEAN.replace("\n007", "\n,,inch,(kg),yyyy-mm-dd,\n007").encode(),
    "dashes for blanks": CLEAN.replace("03,\n", "03,-\n").encode(),
    "html called xls": (
        "<html><body><table>"
        + "".join(f"<tr><td>{line.replace(',', '</td><td>')}</td></tr>" for line in CLEAN.split())
        + "</table></body></html>"
    ).encode(),
}  # fmt: skip


@pytest.mark.parametrize("form", TEXTS)
def test_text_as_people_save_it(inbox, form):
    inbox.write("items.xls" if "xls" in form else "items.CSV", TEXTS[form]).read()
    assert inbox.is_clean
    assert inbox.known("items", COLUMNS) == EXPECTED


def test_a_total_is_told_from_a_row_that_only_mentions_one(inbox):
    inbox.write("partners.csv", "partner_id,family,capacity_per_day\nA,spool,9\n소계,spool,9")
    inbox.write(
        "items.csv",
        "No,item_id,cycle_days,note\n1,1001,9,total\n,,9,Subtotal\n2,TOTAL-1,9,\nSum,2,18,",
    )
    assert inbox.read().is_clean
    assert inbox.known("partners", "partner_id") == ["A"]
    assert inbox.known("items", "item_id") == ["1001", "TOTAL-1"]


def test_korean_export(inbox):
    text = """
        스풀 번호,재질,구경,중량(kg),긴급도,제작협력사,제작착수 계획일,제작완료 계획일
        똠-1,탄소강,40A,"1,200",준긴급,a,2026년 3월 2일,2026.03.20
        S-2,SUS316L,2B,7.5,긴급,,20260303,26.03.13
        합 계,,,"1,207.5",,,,
    """
    inbox.write("주간 물량.csv", text, "cp949").read()
    assert inbox.is_clean
    assert inbox.known(
        "items", "item_id, grade_group, size, weight_kg, urgency, partner_id, due_date"
    ) == [
        ("S-2", "SS", 2, 7.5, "urgent", None, date(2026, 3, 13)),
        ("똠-1", "CS", 1.5, 1200, "quasi_urgent", "A", date(2026, 3, 20)),
    ]


@pytest.mark.parametrize(
    ("encoding", "lot"), [("gbk", "船舶配管部"), ("cp1251", "Труба"), ("cp932", "配管工場")]
)
def test_another_code_page_is_doubted_until_it_is_set(inbox, encoding, lot):
    inbox.write("items.csv", CLEAN.replace("Büro", lot), encoding).read()
    assert "set encoding" in inbox.said("warning")
    assert (
        inbox.configure(f'inputs.encoding = "{encoding}"').read().known("items", "lot_id")[0] == lot
    )


def test_workbook_with_titles_totals_and_other_sheets(inbox):
    rows = [
        [],
        [None, "Spool list"],
        [],
        *([None, *row] for row in (HEADER, *ROWS)),
        [None, "Total", None, None, 9],
    ]
    inbox.workbook(
        "items.xlsx",
        Notes=[["Ask Kim about the size"]],
        List=rows,
        Pivot=[["material", "weight"], ["CS", 9]],
    )
    inbox.write("~$items.xlsx", b"\x01lock").read()
    assert inbox.is_clean
    assert inbox.known("items", f"{COLUMNS}, file, row") == [
        (*EXPECTED[0], "items.xlsx [List]", 5),
        (*EXPECTED[1], "items.xlsx [List]", 6),
    ]


def test_merged_headers_and_cells(inbox):
    rows = [
        ["호선", "Spool No", "Weight", "Plan", None, "Actual", None],
        [None, None, "(t)", "Start", "Finish", "Start", "Finish"],
        ["H1", "S1", 0.5, 46083, "46100", None, None],
        [None, 12, "0.25", date(2026, 3, 3), date(2026, 3, 20), None, date(2026, 1, 1)],
    ]
    inbox.workbook(
        "list.xlsx", merged=["A1:A2", "B1:B2", "D1:E1", "F1:G1", "A3:A4"], Sheet1=rows
    ).read()
    assert inbox.is_clean
    assert inbox.known("items", "project_id, item_id, weight_kg, start_date, due_date") == [
        ("H1", "12", 250, date(2026, 3, 3), date(2026, 3, 20)),
        ("H1", "S1", 500, date(2026, 3, 2), date(2026, 3, 19)),
    ]


def test_a_workbooks_own_numbers_are_not_taken_for_thousands(inbox):
    rows = [
        ["item_id", "cycle_days", "weight_kg"],
        ["a", 9, 1.234],
        ["b", 9, "1.234"],
        ["c", 9, "2,5"],
    ]
    inbox.workbook("items.xlsx", Sheet1=rows).configure('inputs.decimal_mark = ","').read()
    assert inbox.known("items", "item_id, weight_kg") == [("a", 1.234), ("b", 1234), ("c", 2.5)]


def test_a_broken_formula_is_not_a_blank(inbox):
    inbox.workbook(
        "items.xlsx", Sheet1=[[], [None, *HEADER], [None, "a", "CS", 2, "#DIV/0!", 46100]]
    ).read()
    assert inbox.places() == [(3, "weight_kg", "#DIV/0!")]


def test_old_workbook(inbox):
    book = xlwt.Workbook()
    sheet = book.add_sheet("items")
    for r, row in enumerate([["Title"], HEADER, *ROWS]):
        for c, cell in enumerate(row):
            style = xlwt.easyxf(num_format_str="M/D/YY" if isinstance(cell, date) else "General")
            sheet.write(r, c, cell, style)
    book.save(inbox.folder / "export.xls")
    assert inbox.read().known("items", COLUMNS) == EXPECTED


def test_parquet(inbox):
    frame = pl.DataFrame(ROWS, HEADER, orient="row").cast({"due_date": pl.Datetime})
    frame.with_columns(extra=pl.lit([1, 2])).write_parquet(inbox.folder / "items.parquet")
    assert inbox.read().known("items", COLUMNS) == EXPECTED


def test_xml_spreadsheet(inbox):
    def row(*cells):
        return (
            "<Row>"
            + "".join(f'<Cell ss:Index="{n}"><Data>{c}</Data></Cell>\n' for n, c in cells)
            + "</Row>"
        )

    rows = row((1, "item_id"), (2, "lot_id"), (3, "due_date")) + row(
        (1, "A&amp;B"), (3, "2026-03-20T00:00:00.000")
    )
    inbox.write(
        "x.xls",
        f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="items">'
        f"<Table>{rows}</Table></Worksheet></Workbook>",
    )
    assert inbox.read().known("items", "item_id, lot_id, due_date") == [
        ("A&B", None, date(2026, 3, 20))
    ]


def test_rows_are_numbered_as_an_editor_shows_them(inbox):
    inbox.write(
        "items.csv", 'Title\n\nitem_id,due_date,note\na,2026-03-20,"two\nlines"\n\nb,soon,'
    ).read()
    assert inbox.places() == [(7, "due_date", "soon")]


def test_an_unquoted_separator_sets_the_row_aside(inbox):
    inbox.write("items.csv", CLEAN + "c,CS,2,1,200,2026-03-20,\n").read()
    assert "7 cells, but the header has 6" in inbox.said()
    assert inbox.known("items", "item_id") == ["007", "SP-2"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("items.csv", b"", "empty"),
        ("items.csv", b"\x89PNG\r\n\x1a\n\x00\x01\x02", "not a text file"),
        ("items.csv", b"3,4\n1,2\n", "no row has the headers"),
        ("items.csv", CLEAN.replace("007", '"007').encode(), "quotation mark"),
        ("items.csv", (CLEAN + "SP-3,CS,1").encode(), "middle of this row"),
        ("items.csv", CLEAN.encode() + bytes(4096), "unfinished copy"),
        ("items.csv", b"item_id,due_date,due_date\na,2026-03-20,2026-03-21\n", "two columns"),
        ("items.xlsx", b"PK\x03\x04 and then nothing", "damaged"),
        ("items.xls", b"\xd0\xcf\x11\xe0" + b"\x07" * 600, "damaged"),
        ("items.parquet", b"PAR1 and then nothing", "damaged"),
    ],
)
def test_an_unreadable_file_stops_the_night_with_its_cause(inbox, name, content, cause):
    inbox.write(name, content).read()
    assert cause in inbox.said().lower()
    assert inbox.intake.stops == [f"The night stops: {name} cannot be read."]
