import os
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, replace

import cvxpy as cp
import numpy as np
import pytest

from yardload.tasks.allocation.candidate import Candidate, best
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.engine import solve
from yardload.tasks.allocation.problem import NONE, Weights
from yardload.tasks.allocation.scoring import costs, daily_work, score
from yardload.tasks.allocation.slot_filling import fill_slots

from support.problems import all_plans, lot_spread, problem, random_problem

QUICK = 0.03
OBJECTIVES = pytest.mark.parametrize("objective", ["due", "level", "paper"])
CAPACITIES = [53000, 25000, 105000, 10500, 33200, 45000, 22500, 63500, 18500, 78000, 35000]
D, J = 3, 9
LARGER = [(0, 30, 1), (1, 200, QUICK), (2, 1500, 0.01)]


def assert_sound(night, solution):
    """Hard rules kept, figures true, and no worse than slot filling."""
    items, shop, filled = night.items, solution.shop, fill_slots(night)
    assert items.eligible[np.arange(len(shop)), shop].all()
    assert (shop == items.pin)[items.pin != NONE].all()
    assert lot_spread(night, shop) == lot_spread(night, filled)
    assert solution.objective_value == pytest.approx(costs(night, shop).total, rel=1e-12)
    assert 0 <= solution.lower_bound <= solution.objective_value
    assert np.isfinite(astuple(score(night, shop))).all()
    assert not Candidate.of(night, filled, "").beats(Candidate.of(night, shop, ""))


def load_ratios(night, solution):
    return daily_work(night, solution.shop)[:, 0] / night.shops.capacity


@OBJECTIVES
@pytest.mark.parametrize("seed", range(20, 30))
def test_a_small_messy_night_against_enumeration(seed, objective):
    night = random_problem(seed, 7, objective=objective, messy=True)
    optimum = best(*(Candidate.of(night, plan, "") for plan in all_plans(night)))
    solution = solve(night, effort=0.2)
    assert_sound(night, solution)
    assert solution.lower_bound <= optimum.cost * (1 + 1e-9)
    if not lot_spread(night, optimum.shop):
        assert solution.status == "optimal"
        assert solution.objective_value == pytest.approx(optimum.cost, rel=1e-5)
        assert bool(solution.clashes) == (optimum.breach > 0)


@pytest.mark.parametrize(
    ("seed", "count", "effort", "objective"),
    [
        (1, 200, QUICK, "due"),
        *((*night, "level") for night in LARGER),
        *((*night, "paper") for night in LARGER),
    ],
)
def test_a_larger_messy_night_is_sound(seed, count, effort, objective):
    night = random_problem(seed, count, 6, days=10, objective=objective, messy=True)
    solution = solve(night, effort=effort)
    assert_sound(night, solution)
    assert solution.found_by in ("search", "milp")


EDGES = {
    "no items": problem([], [5, 5], days=0),
    "one shop": problem([1, 2], [5]),
    "all pinned": problem([1, 2], [5, 5], pin=0),
    "a shop nobody can use": problem([1, 2, 3], [5, 5, 5], eligible=[1, 0, 1]),
    "a shop closed throughout": problem(
        [1, 2], [5, 5, 5], eligible=[1, 0, 1], day_factor=[[1], [0], [1]]
    ),
    "500 shops": random_problem(0, 40, 500),
    "no weights": problem([1, 2, 3], [5, 5], weights=Weights(0, (0, 0, 0), 0)),
    "slots alone": problem([4, 3, 3], [4, 6], weights=Weights(0, (0, 0, 0), 1)),
    "due in 1,000 days": problem([1, 2, 3], [5, 5], days=30, end=[1, 20, 1000]),
    "fifty times overloaded": random_problem(0, 40, load=50),
    "sizes a billion apart": problem([1e-4, 1e-4, 1, 1e5], [1e4, 2e4], days=10),
}


@OBJECTIVES
@pytest.mark.parametrize("name", EDGES)
def test_an_edge_case_is_sound(name, objective):
    night = replace(EDGES[name], objective=objective)
    if (name, objective) == ("500 shops", "due"):  # HiGHS takes too long over so lumpy a night
        night = random_problem(0, 3, 200, objective=objective)
    solution = solve(night, effort=QUICK)
    assert_sound(night, solution)
    assert_sound(night, solve(night, effort=QUICK, keep=solution.shop))


@OBJECTIVES
def test_the_unit_of_work_does_not_matter(objective):
    nights = [random_problem(3, 25, 4, objective=objective, unit=unit) for unit in (1, 1e-3, 1e4)]
    plain, *others = [solve(night, effort=0.2) for night in nights]
    for other in others:
        assert other.objective_value == pytest.approx(plain.objective_value, rel=0.01)
        assert other.lower_bound == pytest.approx(plain.lower_bound, rel=0.05)


@pytest.mark.parametrize(("shop", "factor"), [(D, 0.2), (J, 1.3)])
def test_winding_down_shop_d_and_favouring_shop_j(shop, factor):
    work = np.random.default_rng(0).uniform(100, 2200, 300)
    load_factor = np.where(np.arange(11) == shop, factor, 1)
    night = problem(work, CAPACITIES, load_factor=load_factor)
    level = work.sum() / (load_factor * CAPACITIES).sum()
    assert load_ratios(night, solve(night, effort=QUICK)) == pytest.approx(
        level * load_factor, abs=0.01
    )


@OBJECTIVES
@pytest.mark.parametrize(
    ("work", "ratios"),
    [(20, [1, 1]), (22, [1, 1.2]), (26, [1.2, 1.4])],
    ids=["real", "virtual", "over"],
)
def test_real_slots_fill_first_then_virtual_ones(work, ratios, objective):
    night = problem([1] * work, [10, 10], virtual_share=[0, 0.2], objective=objective)
    if objective == "due" and min(ratios) > 1:
        ratios = [1.3, 1.3]  # with every slot gone, what counts is the backlog
    assert load_ratios(night, solve(night, effort=QUICK)) == pytest.approx(ratios)


@OBJECTIVES
def test_policies_come_before_the_objective(objective):
    night = problem(
        [1] * 100,
        [50, 50, 50, 50],
        max_load=[0.2, *[np.inf] * 3],
        max_share=[1, 0.05, 1, 1],
        min_share=[0, 0, 0.7, 0],
        objective=objective,
    )
    solution = solve(night, effort=QUICK)
    assert np.bincount(solution.shop).tolist() == [10, 5, 70, 15]
    assert solution.clashes == ()


def test_rules_that_cannot_all_hold_give_the_nearest_plan_and_a_clash():
    night = problem([6, 1, 1], [10, 10], pin=[0, NONE, NONE], max_share=[0.5, 1])
    solution = solve(night)
    assert (solution.shop.tolist(), solution.status) == ([0, 1, 1], "optimal")
    assert [(c.rule, c.against, c.reached) for c in solution.clashes] == [
        ("max_share", ("pin",), 0.75)
    ]


@pytest.mark.parametrize("objective", ["due", "level"])
def test_the_plan_is_the_same_on_any_thread_and_number_of_cores(objective, monkeypatch):
    night = random_problem(4, 120, 6, days=10, objective=objective, messy=objective == "level")
    with ThreadPoolExecutor(2) as pool:
        side_by_side = list(pool.map(lambda _: solve(night, effort=QUICK), range(2)))
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    alone = solve(night, effort=QUICK)
    for other in side_by_side:
        assert other.shop.tolist() == alone.shop.tolist()
        assert other.lower_bound == alone.lower_bound


@pytest.mark.parametrize(("count", "objective"), [(6, "paper"), (40, "paper"), (40, "due")])
@pytest.mark.parametrize("error", [cp.SolverError, ValueError], ids=["failed", "unknown status"])
def test_failing_solvers_cost_the_proof_but_not_the_plan(count, objective, error, monkeypatch):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(cp.Problem, "solve", fail)
    night = random_problem(0, count, objective=objective)
    solution = solve(night)
    assert_sound(night, solution)
    assert (solution.status, solution.lower_bound) == ("feasible", 0)


@pytest.mark.parametrize("limit", [1e-6, 1.0])
def test_a_time_limit_that_cuts_the_search_is_reported(limit):
    night = random_problem(0, 500, 6)
    solution = solve(night, effort=100, time_limit=limit)
    assert_sound(night, solution)
    assert solution.status == "time_limit"


def test_a_deadline_does_not_wait_for_late_work():
    deadline = Deadline(0.5)
    assert deadline.attempt(lambda: time.sleep(2), lambda: "in time") == ["in time"]
    assert deadline.cut_short


@OBJECTIVES
def test_after_a_pin_few_moves_recover_most_of_the_loss(objective):
    night = random_problem(5, 200, 6, days=10, load=0.4, objective=objective)
    before = solve(night, effort=0.1).shop
    item = (night.items.work * (night.items.eligible.sum(axis=1) > 1)).argmax()
    to = next(at for at in np.flatnonzero(night.items.eligible[item]) if at != before[item])
    pin = np.where(np.arange(200) == item, to, NONE)
    night = replace(night, items=replace(night.items, pin=pin))
    pinned = costs(night, np.where(pin == NONE, before, pin)).total

    repaired, afresh = solve(night, effort=0.3, keep=before), solve(night, effort=0.1)
    assert repaired.shop[item] == to
    assert pinned - repaired.objective_value > 0.6 * (pinned - afresh.objective_value) > 0
    assert (repaired.shop != before).sum() < (afresh.shop != before).sum() / 4


def test_a_kept_plan_that_cannot_be_bettered_is_left_alone():
    keep = np.array([1, 0, 0, 1])
    solution = solve(problem([2, 2, 1, 1], [10, 10]), keep=keep)
    assert (solution.shop.tolist(), solution.found_by) == (keep.tolist(), "kept")


def test_a_kept_lot_follows_its_pin():
    night = problem([1, 1, 2], [10, 10], lot=[0, 0, NONE], pin=[NONE, 1, NONE])
    assert solve(night, keep=np.array([0, 0, 1])).shop.tolist() == [1, 1, 0]


def test_a_kept_lot_that_must_be_split_stays_as_it_is():
    night = problem([1] * 4, [10, 10], lot=0, pin=[0, 1, NONE, NONE])
    assert solve(night, keep=np.array([0, 1, 1, 0])).shop.tolist() == [0, 1, 1, 0]
