"""The check must catch a wrong plan, so each test spoils a right one."""

import pytest

from yardload.tasks.errors import YardloadError
from yardload.tasks.ingest.inbox import ingest
from yardload.tasks.night.live import open_night
from yardload.tasks.night.pipeline import run_steps, steps_of
from yardload.tasks.verify.step import verify
from yardload.tasks.warehouse.database import empty_warehouse
from yardload.tasks.warehouse.night import Night
from yardload.tasks.yard import Yard

from support.yards import NIGHT, TWO_SHOPS, item, write_yard


def move(item_id, shop):
    return f"update allocations set partner_id = {shop} where item_id = '{item_id}'"


def yard_in(root):
    items = [
        item("stainless", material="SS"),
        item("pinned", material="CS"),
        *(item(name, material="CS", lot_id="L") for name in ("lot_1", "lot_2")),
    ]
    write_yard(
        root,
        partners=TWO_SHOPS,
        capabilities="partner_id,material\nA,CS\nB,CS\nB,SS",
        pins="item_id,partner_id\npinned,A",
        items=items,
    )
    return Yard.open(root)


@pytest.fixture(scope="module")
def unchecked(tmp_path_factory):
    """A night in memory that has come as far as the check, and would pass it."""
    yard = yard_in(tmp_path_factory.mktemp("yard"))
    with empty_warehouse() as db:
        ingest(db, yard.inbox, yard.settings, NIGHT)
        night = Night(db, NIGHT, yard.settings)
        run_steps(night, steps_of(night, until="verify"))
        verify(night)
        yield night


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
def test_a_wrong_plan_is_caught(unchecked, damage, fault):
    unchecked.db.begin()
    try:
        unchecked.db.execute(damage)
        with pytest.raises(YardloadError, match=fault):
            verify(unchecked)
    finally:
        unchecked.db.rollback()


def test_a_wrong_plan_is_not_stored(tmp_path):
    def spoilt_night():
        with open_night(yard_in(tmp_path), NIGHT) as live:
            for step in live.steps():
                if step.name == "verify":
                    live.night.db.execute(move("pinned", "'B'"))
                step.run()

    with pytest.raises(YardloadError, match="pinned is not at the shop it is pinned to"):
        spoilt_night()
    assert not (tmp_path / "results.duckdb").exists()
