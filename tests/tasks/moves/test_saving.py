"""Moves that only save days are few."""

from yardload.api import Planner

from support.yards import TWO_SHOPS, day, item, run, write_yard


def test_a_night_has_one_round_and_they_pause_after_two_nights_worth(tmp_path):
    # A holds 30 days' work that is due in 10, and B none, so a third move would save days too.
    items = [item(f"x{n}", 30, partner_id="A") for n in range(10)]
    progress = [{"item_id": "x0", "stage": "started", "report_date": "2026-03-01"}]
    settings = "forecast.rescue_moves = 1"
    run(write_yard(tmp_path, settings, partners=TWO_SHOPS, items=items, progress=progress))
    planner = Planner(tmp_path, write_files=False)
    for night in (1, 2):
        assert planner.apply_rescue(planner.rescue()).items == 1
        assert planner.rescue().moves.is_empty()
        run(tmp_path, day(night))
    assert planner.rescue().moves.is_empty()
    planner.undo()
    assert planner.rescue().moves.height == 1


def test_later_jobs_with_nowhere_better_to_go_do_not_hide_one_that_has(tmp_path):
    # A and B are both swamped with stainless, which idle C cannot make.
    items = [item(f"s{n}", 30, due=5, material="SS", partner_id="AB"[n % 2]) for n in range(24)]
    items.append(item("carbon", 1, due=20, material="CS", partner_id="A"))
    write_yard(
        tmp_path,
        "forecast.rescue_moves = 1",
        partners=TWO_SHOPS + "C,spool,10",
        capabilities="partner_id,material\nA,SS\nA,CS\nB,SS\nC,CS",
        items=items,
    )
    run(tmp_path)
    moves = Planner(tmp_path, write_files=False).rescue().moves
    assert moves["item_id", "to"].rows() == [("carbon", "C")]
