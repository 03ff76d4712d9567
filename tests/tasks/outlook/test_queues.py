"""Finishing days, worked out by hand."""

import numpy as np
import pytest

from yardload.tasks.outlook.queues import Jobs, finishing_days


def finish(work, *, pace=(10,), calendar=((1,) * 9,), **given):
    count = len(work)
    columns = {"shop": [0] * count, "ready": [0] * count, "due": range(count)}
    columns |= {"urgency": [0] * count, "started": [False] * count} | given
    jobs = Jobs(work=np.array(work, float), **{k: np.array(v) for k, v in columns.items()})
    return finishing_days(jobs, np.array(pace, float), np.array(calendar, float)).tolist()


@pytest.mark.parametrize("known_days", [0, 1, 9])
def test_a_shop_works_through_its_queue_by_due_date(known_days):
    assert finish([5] * 5, due=[9, 8, 7, 6, 5], calendar=[[1] * known_days]) == [2, 1, 1, 0, 0]


def test_started_work_goes_first_and_urgent_work_next():
    days = finish([5] * 5, urgency=[0, 1, 2, 2, 0], started=[False] * 4 + [True])
    assert days == [1, 2, 0, 1, 0]


def test_one_item_takes_half_a_shop_and_leaves_the_rest_to_others():
    assert finish([20, 5, 5]) == [3, 0, 1]


def test_work_that_is_not_ready_holds_nothing_up():
    assert finish([5, 5, 5, 5], ready=[3, 40, 0, -2]) == [3, 40, 0, 0]


def test_each_shop_has_its_own_pace_and_calendar():
    calendar = [[0, 0, 0, 1, 1], [1, 0.5, 1, 1, 1]]
    assert finish([5, 2, 0], shop=[0, 1, 0], pace=[10, 2], calendar=calendar) == [3, 2, 0]
