"""The commands that follow the orders. They run in this process, which spares each its imports."""

from typer.testing import CliRunner

from yardload.app.cli.main import app

from support.yards import NIGHT, TWO_SHOPS, day, item, lookup, run, write_yard


def test_from_a_breakdown_to_an_items_story(tmp_path):
    def says(command, *arguments):
        done = CliRunner().invoke(app, [command, str(tmp_path), *map(str, arguments)])
        assert done.exit_code == 0, done.exception
        return [" ".join(line.split()) for line in done.stdout.splitlines()]

    items = [item("x", partner_id="A"), item("y", partner_id="B"), item("z")]
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=items, pins="item_id,partner_id\nz,B"))
    says("close", "A", "--from", NIGHT, "--to", day(20), "--reason", "crane")
    proposed = says("rescue")
    assert any(line.startswith(f"x A → B closed {day(10)}") for line in proposed)
    assert says("rescue", "--without", "x", "--apply") == ["There is nothing to move."]
    assert proposed[-1] == "Nothing is changed yet. Add --apply to move 1 item."
    assert "Moved 1 item, as change 2." in says("rescue", "--shop", "a", "--apply")
    assert "y spool B no other shop can take it" in says("refuse", "y", "--reason", "no jig")
    says("hold", "z", "--reason", "design query")
    says("issue", "--all")

    states = lookup(tmp_path, "select item_id, state from items")
    assert states == {"x": "issued", "y": "unallocated", "z": "on_hold"}
    story = [line.split()[1] for line in says("find", "X") if line.startswith(str(NIGHT))]
    assert story == ["released", "came_placed", "moved", "amended", "issued"]
