"""Four jobs in one group and one alone. Each has shipped by day d with the chance d / 100."""

import numpy as np
import pytest

from yardload.tasks.outlook.together import Groups


def groups(togetherness):
    return Groups(np.array([0, 0, 0, 0, 1]), lambda day: day / 100, togetherness)


@pytest.mark.parametrize(("togetherness", "power"), [(0, 4), (0.5, 2), (0.99, 4**0.01)])
def test_the_chance_lies_between_that_of_the_product_and_that_of_one_job(togetherness, power):
    assert groups(togetherness).chance(np.array([90, 90])) == pytest.approx([0.9**power, 0.9])


def test_the_safe_day_is_the_first_with_the_chance():
    # 0.95 squared is 0.9025, and 0.94 squared is 0.8836.
    assert groups(0.5).day(0.9, np.array([90, 0]), 255).tolist() == [95, 90]
