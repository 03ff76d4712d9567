"""Which weekdays a shop works, from twenty shipments on each day that it did."""

import numpy as np
import pytest

from yardload.tasks.shops.history import History
from yardload.tasks.shops.week import working_week

DAYS = np.arange(-84, 0)
LAST_THREE_WEEKS = DAYS >= -21
SIX_DAYS = DAYS % 7 != 6
TWO_HOLIDAYS = np.isin(DAYS, [-3, -10])  # both on weekday 4


def shipping_on(is_worked):
    shipped = np.repeat(DAYS[is_worked], 20).astype(float)
    zeros, never = np.zeros(len(shipped)), np.full(len(shipped), np.inf)
    return History(zeros, zeros, zeros, zeros, zeros, never, never, shipped, zeros, shipped, zeros)


@pytest.mark.parametrize(
    ("is_open", "days_off"), [(SIX_DAYS & ~TWO_HOLIDAYS, [6]), (SIX_DAYS, [4, 6])]
)
def test_holidays_in_the_calendar_make_no_weekday_a_day_off(is_open, days_off):
    jobs = shipping_on(LAST_THREE_WEEKS & SIX_DAYS & ~TWO_HOLIDAYS)
    assert np.flatnonzero(~working_week(jobs, is_open)).tolist() == days_off


def test_work_is_noticed_on_a_weekday_that_the_calendar_closes():
    assert working_week(shipping_on(LAST_THREE_WEEKS), SIX_DAYS).all()


def test_a_day_off_is_still_one_if_it_was_open_before_the_work_began():
    jobs = shipping_on(LAST_THREE_WEEKS & SIX_DAYS)
    assert np.flatnonzero(~working_week(jobs, SIX_DAYS | ~LAST_THREE_WEEKS)).tolist() == [6]
