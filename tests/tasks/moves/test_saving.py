"""Moves that only save days are few."""

from yardload.api import Planner

from support.yards import TWO_SHOPS, item, run, write_yard


def test_they_pause_once_two_nights_worth_have_been_made(tmp_path):
    # A holds 30 days' work that is due in 10, and B none, so a third move would save days too.
    items = [item(f"x{n}", 30, partner_id="A") for n in range(10)]
    progress = [{"item_id": "x0", "stage": "started", "report_date": "2026-03-01"}]
    settings = "forecast.rescue_moves = 1"
    run(write_yard(tmp_path, settings, partners=TWO_SHOPS, items=items, progress=progress))
    planner = Planner(tmp_path, write_files=False)
    for _ in range(2):
        assert planner.apply_rescue(planner.rescue()).items == 1
    assert planner.rescue().moves.is_empty()
    planner.undo()
    assert planner.rescue().moves.height == 1
