"""What the planner's commands ask for and print. They run in this process, on one small yard."""

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from yardload.api import Planner
from yardload.app.cli.main import app
from yardload.app.cli.summary import print_summary
from yardload.tasks.yard import Yard

from support.yards import NIGHT, TWO_SHOPS, item, rows, run, write_yard


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        'report.language = "ko"',
        partners=TWO_SHOPS,
        items=[item("x")],
        pins="item_id,partner_id\nx,A",
    )
    run(root)
    return root


def test_a_nights_summary_is_in_the_yards_language(yard, capsys):
    print_summary(Yard.open(yard), NIGHT, details=True)
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[1:4] == ["2026-03-02 배정", "", "배관 스풀: 1건 배정, 10.0 m"]
    assert "협력사 m/일 품목 수 m 배정 전 배정 후 최대 긴급 슬롯" in lines


def test_a_plan_file_moves_an_issued_order_only_with_recall(yard):
    Planner(yard, write_files=False).issue()
    (yard / "plan.csv").write_text("item_id,partner_id\nx,B\n")
    command = ["reassign", str(yard), "--plan", str(yard / "plan.csv")]

    assert "add --recall" in str(CliRunner().invoke(app, command).exception)
    assert CliRunner().invoke(app, [*command, "--recall"]).stdout == "Moved 1 item, as change 2.\n"
    assert rows(yard, "select partner_id, state from items") == [("B", "draft")]


def test_the_help_says_where_a_reason_is_required():
    asking = {
        name
        for name, command in get_command(app).commands.items()
        for option in command.params
        if option.name == "reason" and option.help.startswith("Required")
    }
    assert asking == {"reassign", "close", "hold", "refuse", "recall", "policy"}


def test_the_help_offers_no_value_for_a_flag():
    said = CliRunner().invoke(app, ["run", "--help"]).stdout
    [line] = (line for line in said.splitlines() if "--direct" in line)
    assert line.partition("--direct")[2].split()[:3] == ["Take", "the", "same"]
