"""A workbook is read as a person sees it: formulas, formats, merged cells, other sheets."""

import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from yardload.tasks.ingest.tables.number_formats import parse_format

HEADER = ["item_id", "cycle_days", "weight_kg", "joint_count"]


def edit(inbox, name, change):
    book = openpyxl.load_workbook(inbox.folder / name)
    change(book)
    book.save(inbox.folder / name)
    return inbox


def formatted(inbox, rows, **codes):
    def change(book):
        for column, code in codes.items():
            for cell in book.active[column]:
                cell.number_format = code

    return edit(inbox.workbook("items.xlsx", Sheet1=rows), "items.xlsx", change)


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))


def with_formulas(inbox, *results):
    with xlsxwriter.Workbook(inbox.folder / "items.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        for row, result in enumerate(results, 1):
            sheet.write_row(row, 0, [f"S{row}", 9])
            sheet.write_formula(row, 2, "=1+1", None, result)
    return inbox


def test_a_formula_without_a_result_is_no_blank(inbox):
    inbox.workbook("capabilities.xlsx", Sheet1=[["partner_id", "max_size"], ["A", "=1+1"]]).read()
    assert inbox.places() == [(2, "max_size", "#UNCALCULATED!")]
    assert "save it again" in inbox.said()
    assert inbox.intake.stops


def test_the_zeros_that_a_program_stores_for_all_formulas_are_no_results(inbox):
    assert [row for row, _, _ in with_formulas(inbox, 0, 0).read().places()] == [2, 3]


def test_stored_results_are_read_be_they_zero_or_empty(inbox):
    with_formulas(inbox, 2, 0, "gone")
    rewrite(inbox.folder / "items.xlsx", b"<v>gone</v>", b"<v></v>")
    assert inbox.read().known("items", "item_id, weight_kg") == [("S1", 2), ("S2", 0), ("S3", None)]
    assert inbox.is_clean


def test_formulas_in_a_total_an_unread_column_or_spare_rows_do_no_harm(inbox):
    rows = [[*HEADER, "check"], ["S1", 9, 5, 2, "=C2"], [None, None, "=D3"], ["Total", None, "=C2"]]
    assert inbox.workbook("items.xlsx", Sheet1=rows).read().is_clean
    assert inbox.known("items", "item_id") == ["S1"]


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#BLOCKED!", "#DIV/0!"])
def test_an_error_of_any_age_is_one_bad_row(inbox, error):
    with_formulas(inbox, "#REF!", 2)
    rewrite(inbox.folder / "items.xlsx", b"#REF!", error.encode())
    assert inbox.read().places() == [(2, "weight_kg", error)]
    assert (inbox.known("items", "item_id"), inbox.intake.stops) == (["S2"], [])


@pytest.mark.parametrize(
    ("state", "corner"), [("hidden", "APH1"), ("veryHidden", "XFD900000"), ("visible", "APH1")]
)
def test_a_huge_sheet_that_is_no_input_stops_nothing(inbox, state, corner):
    def change(book):
        sheet = book.create_sheet("Gantt")
        sheet.append(range(1100))
        sheet[corner], sheet.sheet_state = "x", state

    inbox.workbook("list.xlsx", items=[HEADER, ["S1", 9]])
    assert edit(inbox, "list.xlsx", change).read().is_clean
    assert inbox.known("items", "item_id") == ["S1"]


def test_an_input_with_too_many_columns_is_still_refused(inbox):
    inbox.workbook("items.xlsx", Sheet1=[[*HEADER, *range(1100)], ["S1", 9]])
    assert "limit of 1,000" in inbox.read().said()


@pytest.mark.parametrize(
    ("code", "number", "shown"),
    [
        ("000", "7", "007"),
        ("000", "1234", "1234"),
        ('"SP-"0000', "12", "SP-0012"),
        (r"00\-000", "1002", "01-002"),
        ("[Blue]000_);(0)", "7", "007"),
        ('General"호"', "7", "7호"),
        ("#,##0", "1234", "1234"),
    ],
)
def test_an_id_is_what_its_format_shows(code, number, shown):
    assert parse_format(code).label(number) == shown


def test_formats_give_ids_their_zeros_and_measures_their_units(inbox):
    rows = [[*HEADER, "size", "length"], [7, 9, 1.5, 4, 20, 1.234], ["12", 9, "2", 4, "50", 5]]
    codes = {"A": "000", "C": '0.0 "t"', "D": '00"곳"', "E": '0"A"', "F": r"0.000\ \m"}
    assert formatted(inbox, rows, **codes).read().is_clean
    assert inbox.known("items", "item_id, weight_kg, joint_count, size, length_mm") == [
        ("007", 1500, 4, 0.75, 1234),
        ("12", 2000, 4, 2, 5000),  # text gains no zeros, but is in its column's unit
    ]


def test_a_format_that_shows_kilograms_as_tonnes_changes_nothing(inbox):
    formatted(inbox, [HEADER, ["S1", 9, 1500]], C='0.0,"t"')
    assert inbox.read().known("items", "weight_kg") == [1500]


def test_an_old_workbook_has_formats_and_merged_cells_too(inbox):
    book = xlwt.Workbook()
    sheet = book.add_sheet("items")
    for place, header in enumerate(HEADER):
        sheet.write(0, place, header)
    for row in (1, 2):
        sheet.write(row, 0, row, xlwt.easyxf(num_format_str="000"))
    sheet.write_merge(1, 2, 1, 1, 9)
    sheet.write_merge(1, 2, 2, 2, 3, xlwt.easyxf(num_format_str='0.0 "t"'))
    book.save(inbox.folder / "items.xls")
    assert inbox.read().known("items", "item_id, weight_kg") == [("001", 1500), ("002", 1500)]


def test_an_amount_merged_over_several_items_is_taken_once(inbox):
    rows = [HEADER, ["S1", 9, 300, 7], ["S2"], ["S3"], ["S4", 9, 10, 1]]
    inbox.workbook("items.xlsx", merged=["B2:B4", "C2:C4", "D2:D4"], Sheet1=rows).read()
    assert inbox.known("items", "item_id, weight_kg, joint_count") == [
        ("S1", 100, 3),
        ("S2", 100, 2),
        ("S3", 100, 2),
        ("S4", 10, 1),
    ]
    assert inbox.places("warning") == [(2, "joint_count", None), (2, "weight_kg", None)]


def test_an_item_merged_with_its_amount_keeps_it_whole(inbox):
    rows = [HEADER, ["S1", 9, 300, 7], [], []]
    merged = [f"{column}2:{column}4" for column in "ABCD"]
    inbox.workbook("items.xlsx", merged=merged, Sheet1=rows).read()
    assert inbox.known("items", "weight_kg, joint_count") == [(300, 7)]


def test_a_count_of_welds_that_spans_rows_of_html_is_taken_once(inbox):
    inbox.write("items.csv", "item_id,cycle_days\nS1,9").write(
        "welds.xls",
        "<table><tr><td>item_id<td>count<td>size"
        "<tr><td rowspan=3>S1<td rowspan=3>6<td>2<tr><td>3<tr><td>4</table>",
    )
    assert inbox.read().known("welds", "size, count") == [(2, 2), (3, 2), (4, 2)]
