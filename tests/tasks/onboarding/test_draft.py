"""A person's corrections become the fewest settings that have that effect."""

import openpyxl
import pytest

from yardload.tasks.ingest.reading.files import list_files
from yardload.tasks.ingest.tables.reader import TableReader
from yardload.tasks.onboarding.draft import Draft
from yardload.tasks.onboarding.inspecting import SheetView
from yardload.tasks.onboarding.sheets import sheets_of
from yardload.tasks.settings.editing import as_lines
from yardload.tasks.vocabulary.kinds import KINDS
from yardload.tasks.yard import Yard

from support.yards import NIGHT, TWO_SHOPS, write_yard


def view_of(draft, number=0):
    """A sheet of the first file, without the cost of reading the whole inbox."""
    file, inputs = list_files(draft.yard.inbox)[0], draft.inputs
    grids = TableReader(draft.yard.settings, NIGHT).grids(file.path)
    sheet = list(sheets_of(file, grids, inputs))[number]
    kind = sheet.kind(inputs)
    columns = sheet.columns(KINDS[kind], inputs) if kind in KINDS else {}
    return SheetView(sheet, kind, columns, None, {}, {})


def read_as(draft, header, column, *, joins=False):
    view = view_of(draft)
    draft.set_column(view, view.sheet.header.find(header), column, joins=joins)


@pytest.fixture
def draft(tmp_path):
    export = "Iso,Spool,Size,Weight,Net,cycle_days\nL1,1,2,9,4,10"
    return Draft(Yard.open(write_yard(tmp_path, a=export, partners=TWO_SHOPS)))


@pytest.mark.parametrize(
    ("header", "column", "joins", "line"),
    [
        ("Net", "weight_kg", False, 'inputs.columns.items.weight_kg = "Net"'),
        ("Weight", "work", False, 'inputs.columns.items.work = "Weight"'),
        ("Weight", "", False, 'inputs.ignore_columns = ["Weight"]'),
        ("Iso", "item_id", True, 'inputs.columns.items.item_id = "Iso + Spool"'),
    ],
)
def test_a_choice_is_one_line(draft, header, column, joins, line):
    read_as(draft, header, column, joins=joins)
    assert as_lines(draft.changes) == [line]


def test_a_choice_that_is_taken_back_leaves_nothing(draft):
    read_as(draft, "Net", "work")
    read_as(draft, "Net", "")
    draft.set_kind(view_of(draft), "ignore")
    draft.set_kind(view_of(draft), "items")
    assert not draft.is_unsaved


def test_a_kind_is_given_to_one_sheet_of_one_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Spool", "cycle_days"])
    book.create_sheet("Sheet2").append(["Firma", "Leistung"])
    book.save(write_yard(tmp_path) / "inbox" / "a.xlsx")
    draft = Draft(Yard.open(tmp_path))
    assert view_of(draft, 1).kind is None
    draft.set_kind(view_of(draft, 1), "partners")
    assert as_lines(draft.changes) == ['inputs.files.partners = ["a.xlsx [Sheet2]"]']
    assert [view_of(draft, number).kind for number in (0, 1)] == ["items", "partners"]


def test_a_setting_that_reaches_another_file_is_pointed_out(draft):
    write_yard(draft.yard.root, b="Spool,Weight,cycle_days\nS9,5,10")
    assert draft.look("a.csv").others_affected == []
    read_as(draft, "Weight", "")
    assert draft.look("a.csv").others_affected == ["b.csv"]


def test_rows_are_shown_in_the_units_that_a_night_uses(tmp_path):
    write_yard(tmp_path, partners="Shop,Family,Capacity (t/week)\nA,steel,7")
    [sheet] = Draft(Yard.open(tmp_path)).look(None).view.sheets
    assert sheet.rows.rows() == [("A", "steel", 1000)]
