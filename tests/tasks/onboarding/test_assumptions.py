"""What is assumed of a strange export gives way to what the export does say."""

import pytest

from yardload.tasks.ingest.reading.files import list_files
from yardload.tasks.ingest.tables.reader import TableReader
from yardload.tasks.onboarding.draft import Draft
from yardload.tasks.onboarding.inspecting import SheetView
from yardload.tasks.onboarding.proposing import propose
from yardload.tasks.onboarding.sheets import sheets_of
from yardload.tasks.settings import Settings
from yardload.tasks.vocabulary.kinds import ITEMS
from yardload.tasks.yard import Yard

from support.yards import NIGHT, write_yard


@pytest.mark.parametrize(
    ("known", "shop"),
    [
        ({}, {"partner_id": "DH01", "name": "대한배관"}),
        ({"partner_id": {"대한배관"}}, {"partner_id": "대한배관"}),
    ],
)
def test_a_shops_code_is_its_id_unless_the_yard_knows_it_by_name(tmp_path, known, shop):
    write_yard(tmp_path, a="업체 CODE,업체명,일 CAPA (M)\nDH01,대한배관,9\nSJ02,성진,7.5")
    [file] = list_files(tmp_path / "inbox")
    settings = Settings(inputs=propose([file], Settings(), NIGHT, known).inputs)
    [table] = TableReader(settings, NIGHT).read(file.path, file.file).tables
    assert table.good_rows.row(0, named=True).items() >= shop.items()


@pytest.mark.parametrize(("is_saved", "left"), [(False, {}), (True, {"items.cycle_days": "19"})])
def test_a_due_date_replaces_assumed_days_unless_they_are_saved(tmp_path, is_saved, left):
    saved = "inputs.defaults.items.cycle_days = 19" * is_saved
    yard = Yard.open(write_yard(tmp_path, saved, items="Spool,Size,설치일\nK1,2,2026-03-20"))
    [file], draft = list_files(yard.inbox), Draft(yard)
    [sheet] = sheets_of(file, TableReader(yard.settings, NIGHT).grids(file.path), draft.inputs)
    view = SheetView(sheet, "items", sheet.columns(ITEMS, draft.inputs), None, {}, {})
    draft.set_default(view, "cycle_days", "19")
    draft.set_column(view, sheet.header.find("설치일"), "due_date", joins=False)
    assert draft.inputs.defaults == left


def test_a_shops_slips_in_a_worklist_propose_no_settings(tmp_path):
    worklist = """
        Change,Item,Joints,Due,Started,Cut,Shipped,Refuse,Remark,Shop
        New,K1,7,2026-03-20,2026-03-01,done,,,,A
        New,K2,5,2026-03-20,2026-03-01,,,,,A
    """
    write_yard(tmp_path, worklist_A=worklist)
    assert propose(list_files(tmp_path / "inbox"), Settings(), NIGHT, {}).files == []
