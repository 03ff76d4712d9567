"""Two stages: a maker and a painter for each item."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from yardload.tasks.allocation.due.cost import DueObjective
from yardload.tasks.allocation.engine import solve
from yardload.tasks.allocation.problem import NONE
from yardload.tasks.allocation.routes import painting_after

from support.problems import painted, problem, random_problem, timed

EACH_ITS_OWN = [[0, NONE], [NONE, 0]]


def stage(count=2, held=(), objective="due", days=20, **given):
    return timed(problem([1] * count, [10, 10], days=days, objective=objective, **given), held)


@pytest.mark.parametrize("seed", range(5))
def test_a_small_night_against_enumeration(seed):
    random = np.random.default_rng(seed)
    makers, painters = (
        random_problem(seed + 100 * n, count, objective="due", messy=True)
        for n, count in enumerate((4, 3))
    )
    no_lot, able = np.full(4, NONE), np.ones((3, 3), bool)
    able[:, 2] = painters.items.eligible[:, 2]
    makers = replace(makers, items=replace(makers.items, lot=no_lot, lot_home=no_lot))
    painters = replace(painters, items=replace(painters.items, eligible=able, pin=no_lot[:3]))
    transit = np.array([[0, NONE, 2], [1, 0, NONE], [3, NONE, 1]])
    item = random.permutation(4)[:3]
    night = painted(makers, painters, transit, own=[0, 1, NONE], items=item)

    objective, judged = DueObjective(night), []
    for shop in map(np.array, product(*map(np.flatnonzero, makers.items.eligible))):
        if (shop == makers.items.pin)[makers.items.pin != NONE].all():
            for painter in product(*map(np.flatnonzero, able & (transit[shop[item]] != NONE))):
                breach, costs = objective.of_plan(shop, np.array(painter))
                judged.append((round(breach, 9), costs.total))
    solution = solve(night)
    assert (transit[solution.shop[item], solution.painter] != NONE).all()
    assert solution.status == "optimal"
    assert solution.objective_value == pytest.approx(min(judged)[1], rel=1e-5)


def test_a_maker_whose_only_painter_is_swamped_is_avoided():
    night = painted(stage(), stage(held=[(0, 300, 5)]), EACH_ITS_OWN)
    solution = solve(night)
    assert (solution.shop.tolist(), solution.painter.tolist()) == ([1, 1], [1, 1])


@pytest.mark.parametrize(("backlog", "painter"), [(20, 0), (300, 1)])
def test_painting_stays_in_house_unless_that_makes_it_late(backlog, painter):
    night = painted(stage(pin=0), stage(held=[(0, backlog, 5)]), [[0, 1], [1, 0]], own=[0, 1])
    assert solve(night).painter.tolist() == [painter] * 2


def test_days_on_the_road_count():
    night = painted(stage(pin=0), stage(days=5), [[9, 1], [0, 0]])
    assert solve(night).painter.tolist() == [1, 1]


@pytest.mark.parametrize("objective", ["due", "level", "paper"])
def test_a_pinned_painter_draws_the_item_to_a_maker_with_a_route(objective):
    makers, painters = (
        stage(4, objective=objective),
        stage(3, objective=objective, pin=[1, 1, NONE]),
    )
    solution = solve(painted(makers, painters, EACH_ITS_OWN), effort=0.03)
    assert solution.shop.tolist() == [1, 1, 0, 0]
    assert solution.painter.tolist() == [1, 1, 0]


def test_a_lot_keeps_its_maker_though_its_items_need_two_painters():
    painters = stage(eligible=[[1, 0], [0, 1]])
    solution = solve(painted(stage(3, lot=0), painters, [[0, NONE], [1, 0]]))
    assert (solution.shop.tolist(), solution.painter.tolist()) == ([1, 1, 1], [0, 1])


def test_a_painter_is_booked_from_the_day_the_item_leaves_its_maker():
    # Behind 60 of earlier work an item is made on day 6, not day 0; its five days shift with it.
    painters = stage(start=2, end=7)
    night = painted(stage(held=[(0, 60, 5)]), painters, [[0, 0], [0, 0]])
    items = painting_after(night, np.array([0, 1])).items
    assert (items.start.tolist(), items.end.tolist()) == ([6, 0], [11, 7])
