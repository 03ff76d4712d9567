from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from yardload.tasks.allocation.problem import Weights
from yardload.tasks.allocation.scoring import costs, daily_work, score

from support.problems import problem

FIRST, BOTH = np.array([0]), np.array([0, 1])
CAPACITIES = [53000, 25000, 105000, 10500, 33200, 45000, 22500, 63500, 18500, 78000, 35000]
MANUAL = [39270, 22950, 89474, 1599, 23201, 18886, 15950, 24773, 10586, 73562, 30531]
OPTIMISED = [38176, 20643, 79569, 7131, 21325, 31921, 12755, 48317, 16312, 49484, 25149]


@pytest.mark.parametrize(("work", "spread"), [(MANUAL, 0.252), (OPTIMISED, 0.089)])
def test_the_papers_table_1(work, spread):
    assert round(score(problem(work, CAPACITIES), np.arange(11)).load_spread, 3) == spread


def test_both_objectives_by_hand():
    # Loads 0.6 and 0.2 around a mean of 0.3; each shop holds 3 of the other's urgency too few.
    card = score(problem([6, 6], [10, 30], urgency=[0, 2]), BOTH)
    level_urgency = 2 * (3 / 12) ** 2 * (4 + 4 / 3) / 3
    assert card.level == approx(0.25 * 0.3**2 + 0.75 * 0.1**2 + level_urgency)
    assert card.paper == approx(0.4 + 2 * (3 + 3) / 6 / 3)
    assert card.urgency_spread == approx(2 / 3 * 0.5**0.5)
    assert card.peak_load == approx(0.6)


def test_weights_multiply_their_terms():
    weights = Weights(load=2, urgency=(0, 1, 3))
    night = problem([6, 6], [10, 30], urgency=[0, 2], objective="paper", weights=weights)
    assert astuple(costs(night, BOTH)) == approx((0.8, 1, 0, 0))


def test_slot_cost_counts_only_what_tonight_adds():
    night = problem([2], [10, 10], booked=[[13], [0]], virtual_share=0.2)
    assert costs(night, FIRST).slots == approx(0.5 * (10 * 0.2 + 500 * (0.3**2 - 0.1**2)))
    assert score(night, FIRST).overload_share == approx(1)


def test_work_is_spread_over_the_days_its_shop_is_open_even_past_the_horizon():
    night = problem([12], [10, 10], days=3, end=5, day_factor=[[1, 0, 0.5, 1, 1], [1] * 5])
    assert daily_work(night, FIRST).tolist() == [[3, 0, 3], [0, 0, 0]]
    assert score(night, FIRST).peak_load == approx(0.6)


def test_a_closed_shop_day_is_left_out():
    night = problem([4], [10, 10], days=2, day_factor=[[1, 1], [1, 0]], booked=[[0, 0], [0, 99]])
    card = score(night, FIRST)
    assert card.paper == approx(2 * 0.2 / 3)
    assert card.level == approx(0.1**2 / 2)
    assert card.load_spread == approx(0.2 / 2**0.5 / 2)


def test_load_factor_moves_the_aim_but_not_the_slots():
    night = problem([12, 6], [10, 10], load_factor=[2, 1])
    assert astuple(costs(night, BOTH)) == approx((0, 0, 0.5 * (10 * 0.2 + 500 * 0.2**2), 0))


@pytest.mark.parametrize("days", [0, 3])
def test_an_empty_night_scores_zero(days):
    assert astuple(score(problem([], [10, 10], days=days), FIRST[:0])) == (0,) * 9


def test_one_shop_has_no_spread():
    assert astuple(score(problem([5], [10]), FIRST))[:6] == (0, 0, 0, 0, 0.5, 0)
