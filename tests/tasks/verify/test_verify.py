"""The check must catch a wrong plan, so each test spoils a right one."""

import pytest

from yardload.tasks.errors import YardloadError
from yardload.tasks.night.live import open_night
from yardload.tasks.yard import Yard

from support.yards import NIGHT, TWO_SHOPS, item, write_yard


def move(item_id, shop):
    return f"update allocations set partner_id = {shop} where item_id = '{item_id}'"


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        ("delete from allocations where item_id = 'stainless'", "stainless is listed 0 times"),
        ("insert into allocations from allocations where item_id = 'pinned'", "listed 2 times"),
        (move("stainless", "'A'"), "stainless is at A, which cannot take it"),
        (move("pinned", "'B'"), "pinned is not at the shop it is pinned to"),
        (move("lot_1", "if(partner_id = 'A', 'B', 'A')"), "lot L is split"),
        ("update partner_loads set new_work = 2 * new_work", "do not add up"),
    ],
)
def test_a_wrong_plan_is_not_stored(tmp_path, damage, fault):
    items = [
        item("stainless", material="SS"),
        item("pinned", material="CS"),
        *(item(name, material="CS", lot_id="L") for name in ("lot_1", "lot_2")),
    ]
    write_yard(
        tmp_path,
        partners=TWO_SHOPS,
        capabilities="partner_id,material\nA,CS\nB,CS\nB,SS",
        pins="item_id,partner_id\npinned,A",
        items=items,
    )

    def spoilt_night():
        with open_night(Yard.open(tmp_path), NIGHT) as live:
            for step in live.steps():
                if step.name == "verify":
                    live.night.db.execute(damage)
                step.run()

    with pytest.raises(YardloadError, match=fault):
        spoilt_night()
    assert not (tmp_path / "results.duckdb").exists()
