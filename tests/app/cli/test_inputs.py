"""`init` and `check`."""

import openpyxl
import pytest
from typer.testing import CliRunner

from yardload.app.cli.main import app

from support.yards import NIGHT, TWO_SHOPS, day, lookup, plan_of, rows, run, write_yard, yardload


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def contents(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}


@pytest.mark.parametrize("form", [[], ["--excel"]])
def test_empty_templates_are_no_error(tmp_path, form):
    invoke("init", tmp_path / "new", *form)
    checked = invoke("check", tmp_path / "new")
    assert checked.exit_code == 0
    assert "There are no shops yet" in checked.output
    assert "0 errors, 1 warning." in checked.output


@pytest.mark.usefixtures("writes_files")
def test_the_examples_run_and_the_returned_order_is_progress(tmp_path):
    invoke("init", tmp_path, "--excel", "--examples")
    run(tmp_path)
    assert plan_of(tmp_path).keys() == {"SP-1", "SP-2", "SP-3"}
    assert rows(tmp_path, "from input_problems") == []

    order = openpyxl.load_workbook(tmp_path / "out" / str(NIGHT) / "order_A.xlsx")
    cells = {cell.value: cell for row in order.active.iter_rows() for cell in row}
    order.active.cell(cells["SP-2"].row, cells["Cut"].column, NIGHT)
    order.save(tmp_path / "inbox" / "order_A.xlsx")
    checked = invoke("check", tmp_path, "--date", NIGHT).output
    assert "order_A.xlsx: progress" in checked
    assert "0 errors, 0 warnings." in checked


def test_the_workbook_has_drop_down_lists(tmp_path):
    invoke("init", tmp_path, "--excel")
    items = openpyxl.load_workbook(tmp_path / "inbox" / "yard.xlsx")["items"]
    lists = {rule.formula1 for rule in items.data_validations.dataValidation if rule.type == "list"}
    assert lists >= {'"normal,quasi_urgent,urgent"', '"spool,steel"', "partners!$A$2:$A$1000"}


def test_init_overwrites_nothing(tmp_path):
    before = contents(write_yard(tmp_path, settings="# mine", partners=TWO_SHOPS))
    invoke("init", tmp_path, "--examples")
    assert contents(tmp_path).items() > before.items()


def test_check_explains_and_changes_nothing(tmp_path):
    write_yard(tmp_path, partners=TWO_SHOPS, list="Week 10\nSpool No;납기;Colour\nS1;soon;red")
    before = contents(tmp_path)
    checked = yardload("check", tmp_path, "--date", NIGHT)
    assert (checked.returncode, checked.stderr) == (2, "")
    assert contents(tmp_path) == before
    for said in (
        "list.csv: items (told by its headers), 1 row",
        "utf-8 text with semicolons, header in row 2",
        "item_id <- Spool No, due_date <- 납기",
        "ignored: Colour",
        "error: list.csv, row 3, column 납기, value 'soon': This is not a date",
        "A night can run, without the bad rows.",
    ):
        assert said in checked.stdout


def test_rejected_rows_can_be_mended_and_dropped_in(tmp_path):
    write_yard(
        tmp_path, partners=TWO_SHOPS, items="Spool No,work,due\nS1,1,2026-03-20\n=1+1,2,soon"
    )
    invoke("check", tmp_path, "--date", NIGHT, "--rejects", tmp_path / "bad.xlsx")
    book = openpyxl.load_workbook(tmp_path / "bad.xlsx")
    header, row = book["items"].iter_rows()
    assert [cell.value for cell in header] == ["Spool No", "due", "work", "problem", "found_in"]
    assert (row[0].data_type, row[4].value) == ("s", "items.csv, row 3")
    row[1].value = "2026-03-21"
    book.save(tmp_path / "inbox" / "mended.xlsx")
    run(tmp_path)
    assert plan_of(tmp_path).keys() == {"S1", "=1+1"}


def test_check_proposes_settings_and_writes_them_when_asked(tmp_path):
    export = "Tag,Pipe Dia,ROS\nT-1,2,2026-03-20\nT-2,4,2026-03-21"
    write_yard(tmp_path, "# Ask Kim first\n", partners=TWO_SHOPS, export=export)
    proposed = invoke("check", tmp_path, "--date", NIGHT).output
    assert 'inputs.columns.items.item_id = "Tag"  # such as T-1, T-2' in proposed
    assert "With them: 0 errors, 0 warnings. A night can run." in proposed
    assert (tmp_path / "yardload.toml").read_text() == "# Ask Kim first\n"

    assert invoke("check", tmp_path, "--date", NIGHT, "--write").exit_code == 0
    assert (tmp_path / "yardload.toml").read_text().startswith("# Ask Kim first\ninputs.")
    checked = invoke("check", tmp_path, "--date", NIGHT).output
    assert "item_id <- Tag, due_date <- ROS, size <- Pipe Dia" in checked
    assert "These settings" not in checked


@pytest.mark.usefixtures("writes_files")
def test_a_korean_yard_is_told_its_problems_in_korean(tmp_path):
    items = "item_id,work,due_date\nS1,1,2026-03-20\nS2,1,곧"
    write_yard(tmp_path, 'report.language = "ko"', partners=TWO_SHOPS, items=items)
    said = "날짜가 아닙니다. 2026-03-02처럼 연도와 함께 쓰세요."
    line = f"오류: items.csv, 3행, due_date 열, 값 '곧': {said}"
    assert line in invoke("check", tmp_path, "--date", NIGHT).output
    assert line in yardload("run", tmp_path, "--date", NIGHT, "--direct", "--strict").stderr

    run(tmp_path)
    assert said in (tmp_path / "out" / str(NIGHT) / "report.html").read_text("utf-8")
    assert rows(tmp_path, "select cause from input_problems") == [("this is not a date",)]


def test_a_split_and_a_new_number_over_three_nights(tmp_path):
    def export(*lines):
        header = "스풀번호,변경전품번,관경,조인트수,도장필요,납기"
        return "\n".join([header, *(f"{line},Y,{day(30)}" for line in lines)])

    def jobs():
        return lookup(tmp_path, "select item_id, (partner_id, state) from jobs")

    partners = TWO_SHOPS + "P,paint,90"
    items = export("K1,,4,6", "K2,,4,9", "K3,,4,5")
    run(write_yard(tmp_path, "painting.enabled = true", partners=partners, items=items))
    assert invoke("issue", tmp_path, "--all").exit_code == 0
    before = jobs()

    write_yard(tmp_path, items=export("K1,,4,6", "K2A,,4,5", "K2B,,4,4", "N3,K3,4,5"))
    said = invoke("run", tmp_path, "--date", day(1), "--direct").output
    assert "K2" in said
    assert (jobs()["K2"], jobs()["N3"]) == (before["K2"], before["K3"])
    assert rows(tmp_path, "select run_date from allocations where item_id = 'N3'") == [(NIGHT,)]

    assert "it cancels 1 item (K2)" in invoke("answer", tmp_path, "--date", day(1), "--yes").output
    run(tmp_path, day(2))
    assert sorted(name for name, job in jobs().items() if job[1] != "cancelled") == [
        "K1", "K2A", "K2B", "N3",
    ]  # fmt: skip
    assert "No question" in invoke("answer", tmp_path, "--date", day(2)).output
