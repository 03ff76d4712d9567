"""What `reassign` and its kin ask for, and do with it."""

from typer.main import get_command
from typer.testing import CliRunner

from yardload.api import Planner
from yardload.app.cli.main import app

from support.yards import TWO_SHOPS, item, rows, run, write_yard


def test_a_plan_file_moves_an_issued_order_only_with_recall(tmp_path):
    pins = "item_id,partner_id\nx,A"
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=[item("x")], pins=pins))
    Planner(tmp_path, write_files=False).issue()
    (tmp_path / "plan.csv").write_text("item_id,partner_id\nx,B\n")
    command = ["reassign", str(tmp_path), "--plan", str(tmp_path / "plan.csv")]

    assert "add --recall" in str(CliRunner().invoke(app, command).exception)
    assert CliRunner().invoke(app, [*command, "--recall"]).stdout == "Moved 1 item, as change 2.\n"
    assert rows(tmp_path, "select partner_id, state from items") == [("B", "draft")]


def test_the_help_says_where_a_reason_is_required():
    asking = {
        name
        for name, command in get_command(app).commands.items()
        for option in command.params
        if option.name == "reason" and option.help.startswith("Required")
    }
    assert asking == {"reassign", "close", "hold", "refuse", "recall", "policy"}
