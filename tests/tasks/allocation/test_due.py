"""The objective `due`. test_engine.py holds what it has in common with the others."""

import re
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import highspy
import numpy as np
import pytest

from yardload.tasks.allocation.due import solving
from yardload.tasks.allocation.due.cost import DueObjective
from yardload.tasks.allocation.engine import solve, write_mps
from yardload.tasks.allocation.lateness import Lateness, Outcome
from yardload.tasks.allocation.problem import NONE, Weights
from yardload.tasks.allocation.scoring import costs
from yardload.tasks.allocation.slot_filling import fill_slots

from support.problems import evenly_divisible, painted, problem, random_problem, timed


def due(*arguments, **given):
    return problem(*arguments, objective="due", **given)


def test_a_plan_answers_for_its_own_lateness_and_for_what_it_delays():
    # The two held jobs fill day 0 and are due then. Urgent work takes half of that day, and the
    # other new item is done on day 1; with two days to ship, the four leave on days 2, 3, 2 and 3.
    night = due([5, 5], [10], days=5, urgency=[2, 0])
    night = timed(night, [(0, 5, 2), (0, 5, 2)], due=[0, 9], days_after=2)
    assert Lateness(night).outcome(np.array([0, 0])) == Outcome(late_items=2, days_late=2 + 1)


def test_one_more_job_waits_only_for_those_ahead_of_it():
    # 30 is due earlier and takes three days; 100 is due later. Past the calendar, days are full.
    for days in (2, 20):
        night = timed(due([4], [10], days=days), [(0, 30, 1), (0, 100, 50)], due=9, days_after=2)
        one = np.array([0])
        assert Lateness(night).quote(one, one).leaves.tolist() == [3 + 2]


def test_lateness_outweighs_a_level_load():
    night = timed(due([1] * 6, [10, 10], days=10), days_after=[[15], [0]])
    assert solve(night).shop.tolist() == [1] * 6
    careless = replace(night, weights=Weights(late=0))
    assert np.bincount(solve(careless).shop).tolist() == [3, 3]


def test_a_large_item_stays_out_of_a_small_shop():
    night = timed(due([20], [2, 20], days=10), [(1, 60, 5)])
    assert solve(night).shop.tolist() == [1]


def test_backlogs_are_levelled_in_days():
    night = timed(due([1] * 40, [10, 20], days=30), [(0, 20, 30)], due=60)
    night = replace(night, shops=replace(night.shops, booked=np.full((2, 30), [[20 / 30], [0]])))
    assert np.bincount(solve(night).shop, minlength=2) == pytest.approx([0, 40], abs=1)


def test_urgent_work_is_shared_out():
    night = timed(due([1] * 8, [10, 10], days=30, urgency=[2] * 4 + [0] * 4))
    assert np.bincount(solve(night).shop[:4]).tolist() == [2, 2]


@pytest.mark.parametrize("objective", ["due", "level", "paper"])
def test_late_work_does_not_wait_for_a_closed_shop(objective):
    calendar, booked = [[0, 0, 0, 1, 1], [1] * 5], [[0] * 5, [3] * 5]
    night = problem([1] * 4, [10, 10], days=5, day_factor=calendar, booked=booked)
    night = timed(replace(night, objective=objective), [(1, 15, 5)], due=-2)
    assert solve(night, effort=0.03).shop.tolist() == [1] * 4


def test_work_is_not_trucked_for_less_than_the_trip_takes():
    night = timed(due([1], [10, 10], days=5), [(0, 20, 0)], due=0)
    for days, shop in ((0, 1), (5, 0)):
        timing = replace(night.timing, holder=np.array([0]), move_days=days)
        assert solve(replace(night, timing=timing)).shop.tolist() == [shop]


@pytest.mark.parametrize("max_share", [1, 0.1])
def test_a_night_too_large_to_solve_whole_has_a_true_bound(max_share, monkeypatch):
    night = random_problem(7, 400, 5, days=10, objective="due")
    night.shops.max_share[night.shops.capacity.argmax()] = max_share
    whole = solve(night)
    monkeypatch.setattr(solving, "_WHOLE_COLUMNS", 10)
    monkeypatch.setattr(solving, "_RELAXED_COLUMNS", (500, 500))
    monkeypatch.setattr(solving, "_PART_COLUMNS", 150)
    merged = solve(night)
    assert (whole.found_by, merged.clashes) == ("milp", ())
    assert merged.objective_value == pytest.approx(costs(night, merged.shop).total)
    assert 0.95 * merged.objective_value < merged.lower_bound <= whole.objective_value


def without_lots(night):
    return replace(night, items=replace(night.items, lot=np.full_like(night.items.lot, NONE)))


@pytest.mark.parametrize("is_painted", [False, True])
def test_the_written_model_has_the_plan_as_its_optimum(is_painted, tmp_path):
    night = without_lots(random_problem(1, 8, objective="due", messy=True))
    if is_painted:  # by painters whose policies cannot all be kept
        painters = timed(due([1, 2, 3], [1, 2], days=12, max_share=0.4), [(0, 4, 2)], due=3)
        night = painted(night, painters, [[0, 2], [1, 0], [2, 1]], own=[0, 1, NONE])
    solution = solve(night)
    write_mps(night, solution.shop, tmp_path / "night.mps")
    highs = highspy.Highs()
    highs.setOptionValue("threads", 1)
    highs.readModel(str(tmp_path / "night.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(solution.objective_value, rel=2e-4)
    names = {name.partition("(")[0] for name in highs.getLp().col_names_}
    assert names >= {"assign", "backlog", "period_load", "urgency_mix"}
    assert ("painters_backlog" in names) == is_painted


def test_the_night_that_the_manual_works_by_hand():
    night = due([30, 30, 20, 20, 20], [20, 20], days=5)
    solution, objective = solve(night), DueObjective(night)
    plans = {"slot filling": fill_slots(night), "engine": solution.shop}
    work = [sorted(np.bincount(shop, night.items.work)) for shop in plans.values()]
    assert work == [[50, 70], [60, 60]]
    page = (Path(__file__).parents[3] / "docs/engine.md").read_text(encoding="utf-8")
    by_hand = re.findall(r"^\| (slot filling|engine) \| `(\w+)` \|.*\| ([\d.]+) \|$", page, re.M)
    assert len(by_hand) == 4
    for plan, term, figure in by_hand:
        values = objective.curves.values(objective.makers_sums(np.arange(5), plans[plan]))
        assert values[objective.rows[term]].sum() == pytest.approx(float(figure), abs=1e-4)
    assert costs(night, plans["slot filling"]).total == pytest.approx(1.928, abs=5e-4)
    assert (solution.objective_value, solution.lower_bound) == pytest.approx([1.879] * 2, abs=5e-4)
    assert solution.gap == 0


@pytest.mark.parametrize(("shops", "each", "backlog"), [(20, 5, 16), (20, 3, 16), (12, 5, 4)])
def test_like_items_in_like_shops_are_levelled(shops, each, backlog):
    night = due(evenly_divisible(shops, each), [1000 / backlog] * shops, days=20)
    solution = solve(night)
    assert solution.objective_value <= costs(night, fill_slots(night)).total
    assert np.bincount(solution.shop, night.items.work).max() <= 1030


def test_the_gap_is_a_share_of_what_is_at_stake():
    night = random_problem(2, 400, 5, days=10, objective="due")
    solution, filled = solve(night), costs(night, fill_slots(night)).total
    left, stake = solution.objective_value - solution.lower_bound, filled - solution.lower_bound
    assert 0 < solution.gap == pytest.approx(left / stake)
    assert solution.gap <= 0.01


def test_the_time_limit_returns_the_plan_in_hand(monkeypatch):
    # Slot filling does not see max_share, and would give each shop 20.
    night, released = due([1] * 40, [10, 10], days=5, max_share=[0.25, 1]), threading.Event()
    monkeypatch.setattr(solving, "branch", lambda *_, **__: released.wait() and None)
    try:
        solution = solve(night, time_limit=5)  # time enough for the rounding on a busy machine
    finally:
        released.set()
    assert (solution.found_by, solution.clashes) == ("rounding", ())
    assert np.bincount(solution.shop).tolist() == [10, 30]
    assert solution.lower_bound > 0


def test_only_what_is_needed_is_imported():
    program = """
import sys
from support.problems import problem
from yardload.tasks.allocation.engine import solve
solve(problem([1, 2], [5, 5], pin=0, objective="due"))
assert "cvxpy" not in sys.modules
solve(problem([1, 2], [5, 5], objective="due"))
assert "cvxpy" in sys.modules and "numba" not in sys.modules
"""
    subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path = {sys.path!r}{program}"], check=True
    )
