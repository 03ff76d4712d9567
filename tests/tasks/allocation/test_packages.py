"""`due` with packages, against plans enumerated and costed from the quotes alone."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from yardload.tasks.allocation.due import solving
from yardload.tasks.allocation.due.cost import SLIGHT_DAYS, DueObjective
from yardload.tasks.allocation.due.moving import BestMoves
from yardload.tasks.allocation.engine import solve
from yardload.tasks.allocation.lateness import Lateness
from yardload.tasks.allocation.problem import NONE, Packages, Weights
from yardload.tasks.allocation.scoring import costs

from support.problems import all_plans, painted, problem, random_problem, timed


def packed(night, of_item, slack=0):
    packages = Packages(np.array(of_item), np.full(len(of_item), slack))
    return replace(night, timing=replace(night.times, packages=packages))


def at_random(seed, count=6, shops=3, packages=3, **options):
    night, random = random_problem(seed, count, shops, objective="due", **options), seed + 100
    dice = np.random.default_rng(random)
    night = timed(night, days_after=dice.integers(0, 4, (shops, 1)))
    return night, dice.integers(0, packages, count), dice.integers(0, 2, count)


def package_cost(night, of_item, slack):
    """A function of the plan: each package's longest delay, less the least that it could be."""
    item, shop = night.items.eligible.nonzero()
    days = np.full(night.items.eligible.shape, np.inf)
    days[item, shop] = Lateness(night).quote(item, shop).days_past((night.times.due + slack)[item])

    def cost(plan):
        taken, least = days[np.arange(len(plan)), plan], days.min(axis=1)
        beyond = [taken[of_item == n].max() - least[of_item == n].max() for n in set(of_item)]
        return night.weights.package * sum(max(each - SLIGHT_DAYS, 0) for each in beyond)

    return cost


@pytest.mark.parametrize("seed", range(8))
def test_a_small_night_matches_enumeration(seed):
    night, of_item, slack = at_random(seed, load=1.3, messy=seed >= 4)
    of_packages = package_cost(night, of_item, slack)
    objective = DueObjective(packed(night, of_item, 1000))  # with years to spare, none is held up

    def judged(plan):
        breach, parts = objective.of_plan(plan, None)
        return round(breach, 9), parts.total + of_packages(plan)

    solution = solve(packed(night, of_item, slack))
    best = min(map(judged, all_plans(night)))
    assert judged(solution.shop) == pytest.approx(best, rel=1e-5)
    assert solution.objective_value == pytest.approx(best[1], rel=1e-5)
    assert solution.lower_bound <= best[1] * (1 + 1e-6)


def test_a_painted_night_matches_enumeration():
    makers = timed(problem([4, 6, 3], [3, 2], days=5, objective="due"), [(0, 6, 2)], due=4)
    painters = timed(problem([2, 3], [1, 2], days=12, objective="due"), [(1, 9, 2)], due=6)
    night = painted(packed(makers, [0, 0, 1]), painters, [[0, 2], [1, 0]], own=NONE)
    objective = DueObjective(night)
    every = [np.array(plan) for plan in product(range(2), repeat=5)]
    least = min(objective.of_plan(plan[:3], plan[3:])[1].total for plan in every)
    solution = solve(night)
    assert (solution.objective_value, solution.lower_bound) == pytest.approx([least] * 2, rel=1e-5)


def test_lateness_that_cannot_be_avoided_falls_on_one_package():
    # Half of the work must go to the slow shop, where it is late. Items alone cannot tell which.
    night = problem([1] * 4, [10, 10], days=10, objective="due", max_share=0.5)
    night = timed(night, days_after=[[0], [15]])
    for of_item in ([0, 0, 1, 1], [0, 1, 0, 1], [0, 1, 1, 0]):
        shop = solve(packed(night, of_item)).shop
        assert len(set(zip(of_item, shop, strict=True))) == 2


def test_the_slow_shop_gets_the_package_that_waits_anyway():
    night = problem([1] * 2, [10, 10], days=10, objective="due", max_share=0.5)
    night = timed(night, days_after=[[0], [15]])
    assert solve(packed(night, [0, 1], [0, 30])).shop.tolist() == [0, 1]
    assert solve(packed(night, [0, 1], [30, 0])).shop.tolist() == [1, 0]


def test_a_shop_is_judged_by_its_queue_on_the_day_when_the_work_can_begin():
    # The first shop's 100 take it until the end of day 9. The second's 40 come on day 12, which
    # leaves 3, 2, 1 and 0 days of queue: 1.5 on average. The item adds a day to either.
    night = timed(
        problem([10], [10, 10], days=30, start=12, objective="due"), [(0, 100, 30), (1, 40, 30)]
    )
    held = replace(night.times.held, ready=np.array([0, 12]))
    objective = DueObjective(packed(replace(night, timing=replace(night.times, held=held)), [0]))
    pace = 10 / 50  # in items of the mean size
    for shop, before in ((0, 0), (1, 1.5)):
        values = objective.curves.values(objective.makers_sums(np.array([0]), np.array([shop])))
        by_hand = 3 * 0.1 * pace * ((before + 1) ** 2 - before**2) / 2
        assert values[objective.rows["queues"]].sum() == pytest.approx(by_hand)


def test_a_night_too_large_to_solve_whole_has_a_true_bound(monkeypatch):
    night = packed(*at_random(3, 150, 5, 30, days=10, load=1.2))
    whole = solve(night)
    monkeypatch.setattr(solving, "_WHOLE_COLUMNS", 10)
    monkeypatch.setattr(solving, "_RELAXED_COLUMNS", (200, 200))
    monkeypatch.setattr(solving, "_PART_COLUMNS", 100)
    merged = solve(night)
    assert merged.objective_value == pytest.approx(costs(night, merged.shop).total)
    assert 0.8 * merged.objective_value < merged.lower_bound <= whole.objective_value


@pytest.mark.parametrize("seed", range(3))
def test_the_moves_offered_are_those_that_gain_most_beyond_their_price(seed):
    night = packed(at_random(seed, 8, load=1.3)[0], np.arange(8))
    night = replace(night, weights=Weights(move=2))
    plan, objective = night.items.eligible.argmax(axis=1), DueObjective(night)
    best, moved = BestMoves(night, plan.copy()), []

    def gain(move):
        after = plan.copy()
        after[move[0]] = move[1]
        return objective.of_plan(plan, None)[1].total - objective.of_plan(after, None)[1].total

    while True:
        left = [move for move in np.argwhere(night.items.eligible) if move[0] not in moved]
        most = max(map(gain, left), default=0)
        if not (offer := best.offer()):
            break
        assert 2 < gain(offer) == pytest.approx(most)
        best.accept()
        plan[offer[0]] = offer[1]
        moved.append(offer[0])
    assert moved
    assert most <= 2
