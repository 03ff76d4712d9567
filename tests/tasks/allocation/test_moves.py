import numpy as np
import pytest

from yardload.tasks.allocation.moves import move_effects
from yardload.tasks.allocation.problem import NONE
from yardload.tasks.allocation.scoring import costs

from support.problems import problem, random_problem


def test_a_move_by_hand():
    night = problem([2, 6, 2], [10, 10, 10], urgency=[2, 0, 0], eligible=[1, 1, 0])
    away, stay = move_effects(night, np.array([0, 0, 1]), np.array([0]))
    assert (away.shop, stay.shop, stay.total_change) == (1, 0, 0)
    assert away.load_change == pytest.approx((0.6**2 + 0.4**2 - 0.8**2 - 0.2**2) / 3)
    assert (away.peak_load_before, away.peak_load_after) == pytest.approx((0.2, 0.4))
    assert (away.urgent_share_before, away.urgent_share_after) == pytest.approx((0, 0.5))


def test_only_rules_that_held_before_are_named():
    night = problem(
        [4, 4, 2],
        [10, 10, 10],
        lot=[1, 1, NONE],
        min_share=[0.5, 0, 0],
        max_share=[1, 0.1, 0.3],
        max_load=[9, 0.5, 9],
    )
    effects = move_effects(night, np.array([0, 0, 1]), np.array([0]))
    assert {effect.shop: effect.breaks for effect in effects} == {
        0: (),
        1: ("lot", "max_load", "min_share"),
        2: ("lot", "min_share", "max_share"),
    }


@pytest.mark.parametrize("objective", ["due", "level", "paper"])
@pytest.mark.parametrize("seed", range(5))
def test_changes_equal_scoring_the_moved_plan(seed, objective):
    night = random_problem(seed, 30, 8, objective=objective, messy=True)
    shop, items = night.items.eligible.argmax(axis=1), np.array([3, 17])
    effects = move_effects(night, shop, items)
    able = np.flatnonzero(night.items.eligible[items].all(axis=0))
    assert sorted(effect.shop for effect in effects) == able.tolist()
    for effect in effects:
        moved = np.where(np.isin(np.arange(30), items), effect.shop, shop)
        change = costs(night, moved).total - costs(night, shop).total
        assert effect.total_change == pytest.approx(change, abs=1e-9)
