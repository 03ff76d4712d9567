import numpy as np
import pytest

from yardload.tasks.outlook.residuals import ResidualDistribution

NO_BOUND = np.array([-1e3])


def seen(*groups):
    """From (count, entered, left, has_shipped), in such numbers that the prior has no say."""
    counts, *columns = zip(*groups, strict=True)
    return ResidualDistribution.seen(
        *(np.repeat(column, np.array(counts) * 1000) for column in columns)
    )


def beyond(misses, miss, above=NO_BOUND):
    return misses.chance(np.array([miss]), above)[0]


def test_open_jobs_count_for_as_long_as_they_are_known_to_be_open():
    # Of ten, two ship at 1. Four are still open at 2, so those at 3 and 5 stand for eight.
    misses = seen((2, 0, 1, True), (4, 0, 2, False), (1, 0, 3, True), (3, 0, 5, True))
    assert beyond(misses, 1.5, np.array([0.5])) == pytest.approx(0.8, abs=0.005)
    assert beyond(misses, 4, np.array([0.5])) == pytest.approx(0.8 * 3 / 4, abs=0.005)
    # Shipped jobs alone would put the median at 3.
    assert misses.quantile(0.5, np.array([0.5]))[0] == pytest.approx(5, abs=0.3)


def test_a_job_first_seen_late_says_nothing_of_earlier_days():
    misses = seen((1, 0, 1, True), (1, 0, 3, True), (8, 2, 3, True))
    assert beyond(misses, 2, np.array([0.5])) == pytest.approx(1 / 2, abs=0.005)


def test_a_job_that_has_outlasted_some_misses_is_judged_by_the_rest():
    misses = seen((6, 0, 1, True), (3, 0, 3, True), (1, 0, 5, True))
    assert beyond(misses, 4, np.array([2.0])) == pytest.approx(1 / 4, abs=0.005)
    assert misses.quantile(0.5, np.array([2.0]))[0] == pytest.approx(3, abs=0.2)


def test_before_any_miss_is_known_they_follow_students_t():
    # With two degrees of freedom, the tables give 1.886 for nine in ten.
    assert ResidualDistribution().quantile(0.9, NO_BOUND)[0] == pytest.approx(
        1.886 * 0.6, abs=0.005
    )
    assert beyond(ResidualDistribution(), 0) == pytest.approx(0.5)


def test_each_kind_is_judged_by_its_own_misses():
    quick, slow = seen((1, 0, 1, True)), seen((1, 0, 5, True))
    both = ResidualDistribution(np.array([quick.hazard, slow.hazard]))
    medians = both.quantile(0.5, np.full(3, 0.5), np.array([1, 0, -1]))
    assert medians == pytest.approx([5, 1, 5], abs=0.25)
