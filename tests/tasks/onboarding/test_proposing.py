"""Strange exports, and the settings that are proposed for them."""

import tomllib
from datetime import date
from textwrap import dedent

import openpyxl
import pytest

from yardload.tasks.ingest.reading.files import list_files
from yardload.tasks.onboarding.proposing import propose
from yardload.tasks.settings import Settings
from yardload.tasks.settings.editing import as_lines, changes_between

NIGHT = date(2026, 3, 2)


def proposed(folder, name, text=None, toml="", known=None):
    if text:
        (folder / name).write_text(dedent(text).lstrip("\n"), "utf-8")
    settings = Settings.model_validate(tomllib.loads(toml))
    proposal = propose(list_files(folder), settings, NIGHT, known or {})
    lines = as_lines(changes_between(settings.inputs, proposal.inputs))
    return tomllib.loads("\n".join(lines)).get("inputs", {})


def test_a_list_in_an_unknown_language_is_told_by_its_values(tmp_path):
    export = """
        Rohrliste März
        Lfd;Kennung;Werkstoff;Nennweite;Wand;Erstellt;Termin
        1;R-101;P235GH;DN50;S-40;2026-02-01;2026-03-20
        2;R-102;1.4571;DN80;S-10S;2026-02-02;2026-03-27
    """
    columns = {"item_id": "Kennung", "due_date": "Termin", "material": "Werkstoff"}
    columns |= {"size": "Nennweite", "schedule": "Wand"}
    assert proposed(tmp_path, "liste.csv", export) == {"columns": {"items": columns}}


def test_a_record_of_finished_work_gives_plans_and_history(tmp_path):
    export = """
        스풀번호,관경,긴급 여부,구분,제작협력사,실적 LT,도장 계획 LT,제작 계획 LT
        K1,2,1,정상,A,30,11,19
        K2,4,1,준긴급,B,12,9,12
    """
    columns = {
        "cycle_days": "제작 계획 LT",
        "urgency": "구분",
        "historical_partner_id": "제작협력사",
    }
    assert proposed(tmp_path, "a.csv", export) == {"columns": {"items": columns}}


def test_a_column_is_offered_only_if_its_values_fit(tmp_path):
    export = """
        Spare Mark,Tag,Need Check,Need By,Size
        ,T-1,yes,2026-03-20,2
        ,T-2,no,2026-03-21,3
    """
    columns = {"item_id": "Tag", "due_date": "Need By"}
    assert proposed(tmp_path, "a.csv", export) == {"columns": {"items": columns}}


def test_numbers_that_start_again_in_each_drawing_are_joined_to_it(tmp_path):
    export = "Area,Iso Dwg,Spool,Size,Due\nN,L1,1,2,2026-03-20\nN,L1,2,2,2026-03-20\n"
    found = proposed(tmp_path, "a.csv", export + "S,L2,1,2,2026-03-20\n")
    assert found == {"columns": {"items": {"item_id": "Iso Dwg + Spool"}}}


def test_steel_without_dates_gets_its_standard_cycle(tmp_path):
    export = "Mark No,Size,Net Wt (kg)\nB1,L-75x75x6,12.5\nB2,FB 100x9,3\n"
    assert proposed(tmp_path, "a.csv", export) == {
        "columns": {"items": {"weight_kg": "Net Wt (kg)"}},
        "defaults": {"items": {"cycle_days": 25}},
        "ignore_columns": ["Size"],
    }


def test_the_quantity_is_what_multiplies_the_weights(tmp_path):
    export = """
        Assembly;Phase;No.;Weight for one;Weight for all;Vendor lock;Due
        A/1;1;3;2,5;7,5;N;2026-03-20
        A/2;1;2;10;20;N;2026-03-20
    """
    columns = {"item_id": "Assembly", "quantity": "No."}
    columns |= {"unit_weight_kg": "Weight for one", "total_weight_kg": "Weight for all"}
    assert proposed(tmp_path, "a.csv", export) == {"columns": {"items": columns}}


def test_a_list_of_shops(tmp_path):
    export = "Firm Code,Firm Name,Daily Output\nA,Anchor Piping,12\nB,Bay Works,8\n"
    columns = {"partner_id": "Firm Code", "capacity_per_day": "Daily Output", "name": "Firm Name"}
    assert proposed(tmp_path, "a.csv", export) == {
        "columns": {"partners": columns},
        "defaults": {"partners": {"family": "spool"}},
    }


def test_a_weld_log_names_its_items_in_the_column_that_holds_known_ones(tmp_path):
    export = "Weld No,Drawing,Ref,Weld Size\n1,D-1,k7,2\n2,D-1,k7,3\n"
    found = proposed(tmp_path, "log.csv", export, known={"item_id": {"K7"}})
    assert found == {"columns": {"welds": {"item_id": "Ref"}}}


def test_an_open_order_of_dates_is_the_one_near_the_night(tmp_path):
    export = "Spool,Size,Due\nS1,2,03/09/2026\nS2,2,03/10/2026\n"
    assert proposed(tmp_path, "a.csv", export) == {"date_order": "mdy"}


def test_the_headers_of_other_files_stay_listed(tmp_path):
    export, toml = "Tag,Size,Due\nT-1,2,2026-03-20\n", 'inputs.columns.item_id = "Kennung"'
    found = proposed(tmp_path, "a.csv", export, toml)
    assert found == {"columns": {"items": {"item_id": ["Tag", "Kennung"]}}}


def test_a_summary_beside_a_strange_sheet_is_left_alone(tmp_path):
    book = openpyxl.Workbook()
    for cells in (["Tag", "Bore", "ROS"], ["T-1", 2, NIGHT], ["T-2", 3, NIGHT]):
        book.active.append(cells)
    book.create_sheet("Sums").append(["Area", "Tonnes"])
    book["Sums"].append(["North", 12])
    book.save(tmp_path / "a.xlsx")
    columns = {"item_id": "Tag", "due_date": "ROS"}
    assert proposed(tmp_path, "a.xlsx") == {"columns": {"items": columns}}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "Spool,Size,Due,Wt\nS1,2,2026-03-20,4\n"),
        ("lunch.csv", "Day,Dish,Price\nMon,Rice,4\nTue,Soup,3\n"),
        ("plan.csv", "item_id,partner_id,work,due_date\nS1,A,2,2026-03-20\n"),
        ("notes.txt", "Ring Kim, and ask about H9.\n"),
    ],
)
def test_nothing_is_proposed_for_what_reads_or_is_no_input(tmp_path, name, text):
    assert proposed(tmp_path, name, text) == {}


@pytest.mark.parametrize("header", ["Due", "Need by week", "요구일자"])
def test_dates_that_cannot_be_read_are_not_replaced_by_a_cycle(tmp_path, header):
    export = f"Spool,Size,{header}\nS1,2,3월 중순\nS2,2,4월 초\n"
    assert proposed(tmp_path, "items.csv", export) == {}


@pytest.mark.parametrize(
    ("days", "start", "end"),
    [("표준공기", "계획시작일", "계획종료일"), ("Lead time", "Begin", "Planned End")],
)
def test_a_planned_end_is_not_passed_over_for_a_number_of_days(tmp_path, days, start, end):
    export = f"Item,Weight,{days},{start},{end}\nP1,9,8,2026-03-03,2026-03-20\n"
    assert proposed(tmp_path, "items.csv", export)["columns"]["items"]["due_date"] == end


@pytest.mark.parametrize(
    ("header", "key"),
    [("Order No", "Order No + Part Ref"), ("작업지시", "작업지시 + Part Ref"), ("Colour", None)],
)
def test_an_id_that_merges_rows_is_never_proposed(tmp_path, header, key):
    rows = [f"{n // 2},P-{n if n < 500 else 7},{n + 1},2026-03-20" for n in range(501)]
    found = proposed(tmp_path, "items.csv", "\n".join([f"{header},Part Ref,Weight,Due", *rows]))
    assert found == ({"columns": {"items": {"item_id": key}}} if key else {})


def test_a_month_and_day_are_put_in_the_order_that_is_near_the_night(tmp_path):
    assert proposed(tmp_path, "a.csv", "Spool,Size,Due\nS1,2,3/9\n") == {"date_order": "mdy"}


def test_lists_of_dates_are_not_taken_for_items(tmp_path):
    (tmp_path / "결품.csv").write_text(
        "호선,SPOOL DWG NO,부족수량,입고예정일\nS7,K-1,2,2026.03.20\nS7,K-2,1,2026.03.25\n", "utf-8"
    )
    needs = "호선,BLK,의장소요일\nS7,B11,2026.04.02\nS7,B12,2026.04.09\n"
    assert proposed(tmp_path, "탑재일정.csv", needs)["columns"] == {
        "materials": {"item_id": "SPOOL DWG NO"},
        "packages": {"package_id": "BLK", "need_date": "의장소요일"},
    }
