"""Shops measured from their history, on arrays. Every shop declares 10 a day."""

import numpy as np
import pytest

from yardload.tasks.settings.capacity import Capacity
from yardload.tasks.shops.history import History, Reports
from yardload.tasks.shops.leads import share_over
from yardload.tasks.shops.pace import Days, Prior, pace
from yardload.tasks.shops.picture import picture

DAYS = Capacity().pace_days
NEVER = np.inf


def made(given, output, before=2):
    """Jobs of 1, `given` on each day up to yesterday and made in turn, at most `output` a day.
    Returns the day that each was given, and the day that it was made."""
    first = -len(given)
    given_on = np.repeat(np.arange(first, 0), given).astype(float)
    made_on, taken = np.full(len(given_on), NEVER), 0
    for day, most in enumerate(np.broadcast_to(output, len(given)), start=first):
        upto = min(taken + most, (given_on + before <= day).sum())
        made_on[taken:upto], taken = day, upto
    return given_on, made_on


def seen(given, made_on, *, after=4, stages=True, lag=1, weekly=False, dated=True, closed=()):
    """The shop as its reports show it, and the work left on the jobs not known to be shipped."""

    def sent(day):
        return np.ceil((day + lag + 3) / 7) * 7 - 3 if weekly else day + lag  # on days -3, -10, …

    def known(day):
        return np.where(sent(day) <= 0, day if dated else sent(day), NEVER)

    count, events = len(given), [made_on + after, *([made_on] if stages else [])]
    shipped, worked = known(made_on + after), known(made_on) if stages else np.full(count, NEVER)
    jobs = History(
        shop=np.zeros(count, int),
        work=np.ones(count),
        urgency=np.zeros(count, int),
        given=given,
        due=given + 20,
        started=worked,
        worked=worked,
        shipped=shipped,
        done_share=(np.minimum(worked, shipped) < NEVER) * 1.0,
        stage_on=np.where(shipped < NEVER, shipped, worked),
        is_fresh=np.zeros(count, bool),
    )
    told = np.concatenate([day[sent(day) <= 0] for day in events])
    reports = Reports(np.zeros(len(told), int), sent(told).astype(int), known(told).astype(int))
    calendar = np.ones((1, DAYS))
    calendar[0, list(closed)] = 0
    [shop], left = picture(jobs, reports, np.array([10.0]), calendar, Capacity())
    return shop, left[shipped == NEVER].sum()


def test_pace_is_the_mean_of_the_busy_days_and_the_declared_figure():
    # Ten busy days of 6, a busy half day of 3, and twenty idle days of 2.
    factor, output = np.repeat([1, 0.5, 1], [10, 1, 20]), np.repeat([6.0, 3, 2], [10, 1, 20])
    found = pace(Days(factor, output, np.arange(31) < 11, job_work=1), Prior(10, days=5))
    assert (found.measured, found.busy_days) == pytest.approx(((50 + 63) / 15.5, 10.5))
    # The declared figure is 25% off; 10.5 days against its 5 narrow that by the root of 3.1.
    spread = np.exp(1.645 * 0.25 / 3.1**0.5)
    assert (found.low, found.high) == pytest.approx((113 / 15.5 / spread, 113 / 15.5 * spread))


def test_open_waits_count_for_as_long_as_they_have_lasted():
    # Of four waits one ends on day 1, one is still open on day 2, and two end on days 3 and 4.
    curve = share_over(np.zeros(4), np.array([1, NEVER, 3, 4]), np.array([9, 2, 9, 9]), days=4)
    assert curve == pytest.approx([0, 1 / 4, 1 / 4, 1 - 3 / 4 / 2, 1])


def test_a_busy_shop_is_measured_by_what_it_finishes():
    # It makes 6 a day. Given 4 a day for 30 days and then 12, it has a queue for the last 17.
    shop, left = seen(*made([4] * 30 + [12] * 20, output=6))
    assert shop.pace.busy_days == 17
    assert shop.pace.measured == pytest.approx((5 * 10 + 17 * 6) / (5 + 17))
    assert shop.pace.low < 6 < shop.pace.high < 10
    assert left == 20 * 12 - 18 * 6
    assert shop.days_before[0] == pytest.approx(2, abs=0.5)
    assert shop.days_after[0] == pytest.approx(4)
    assert shop.stalled_since is None


@pytest.mark.parametrize("stages", [True, False])
def test_a_starved_shop_keeps_its_declared_capacity(stages):
    shop, _ = seen(*made([3] * 60, output=10, before=15), stages=stages)
    assert (shop.pace.measured, shop.pace.busy_days) == (10, 0)


@pytest.mark.parametrize("seed", range(5))
def test_long_and_wandering_lead_times_are_no_queue(seed):
    random = np.random.default_rng(seed)
    given = np.sort(random.integers(-120, 0, 500)).astype(float)
    lead = random.lognormal(3, 0.45, 500) * (1 + 0.15 * np.sin(given / 10))
    shop, _ = seen(given, given + lead.round(), stages=False)
    assert (shop.pace.measured, shop.stalled_since) == (10, None)


def test_a_shop_that_does_more_than_it_declared_is_marked_up():
    # 45 days of 14 with never a queue: less one job, and with 15% x 45/50 of headroom.
    shop, _ = seen(*made([14] * 47, output=20))
    assert shop.pace.measured == pytest.approx((50 + (45 * 14 - 1) * 1.135) / 50)


def test_a_heap_given_at_once_is_a_queue():
    shop, _ = seen(*made([400] + [0] * 39, output=6), stages=False)
    assert shop.pace.busy_days > 10
    days = shop.pace.busy_days
    assert shop.pace.measured == pytest.approx((50 + 6 * days) / (5 + days), rel=0.01)


@pytest.mark.parametrize("dated", [True, False])
def test_a_shop_that_reports_shipments_weekly(dated):
    shop, _ = seen(*made([4] * 35 + [12] * 35, output=6), stages=False, weekly=True, dated=dated)
    habits, days = shop.reporting, shop.pace.busy_days
    # Its last batch came three nights ago, and spoke of the days before that.
    assert (habits.what, habits.every, habits.through) == ("shipments", 7, -4)
    assert days > 15
    assert shop.pace.measured == pytest.approx((50 + 6 * days) / (5 + days), rel=0.02)
    assert shop.stalled_since is None


def test_work_done_since_the_last_report_is_taken_off_the_backlog():
    # Reports take 3 days, so it has 2 days of work to show beyond the 16 busy ones seen.
    shop, left = seen(*made([4] * 30 + [12] * 20, output=6), lag=3)
    assert (shop.reporting.lag, shop.reporting.every, shop.reporting.through) == (3, 1, -3)
    assert left == pytest.approx(20 * 12 - 16 * 6 - 2 * shop.pace.measured)


@pytest.mark.parametrize("lag", [1, 3])
def test_a_drop_to_a_fifth_is_a_stall_within_five_days(lag):
    shop, _ = seen(*made([10] * 45, output=[10] * 40 + [2] * 5), lag=lag)
    assert shop.stalled_since == -5
    assert shop.pace.measured * shop.stall_factor == pytest.approx(2)
    assert shop.pace.measured >= 10


def test_a_stall_that_is_over_leaves_the_pace_as_it_was():
    shop, _ = seen(*made([10] * 60, output=[10] * 30 + [2] * 10 + [10] * 20))
    assert (shop.stalled_since, shop.stall_factor) == (None, 1)
    assert shop.pace.measured == pytest.approx(10, rel=0.1)


def test_a_stall_that_lasts_becomes_the_pace():
    shop, _ = seen(*made([10] * 80, output=[10] * 45 + [2] * 35))
    assert shop.stalled_since is None
    assert shop.pace.measured * shop.stall_factor < 4


def test_neither_a_closure_nor_a_lack_of_work_is_a_stall():
    closed, _ = seen(*made([10] * 45, output=[10] * 40 + [0] * 5), closed=range(-5, 0))
    idle, _ = seen(*made([10] * 35 + [2] * 10, output=10))
    assert (closed.stalled_since, idle.stalled_since) == (None, None)


def five_days_a_week(days, last_weekday, output=14):
    """`output` on Monday to Friday, for these days up to yesterday. Monday is 0."""
    return np.where((np.arange(-days, 0) + 1 + last_weekday) % 7 < 5, output, 0)


@pytest.mark.parametrize("yesterday", [5, 6])
def test_a_weekend_that_the_calendar_does_not_know_is_no_stall(yesterday):
    shop, _ = seen(*made([11] * 45, output=five_days_a_week(45, yesterday)), after=7)
    assert shop.stalled_since is None
    assert np.roll(shop.week, yesterday + 1).tolist() == [True] * 5 + [False] * 2


def test_a_shop_with_such_weekends_is_called_stalled_after_two_poor_days():
    output = five_days_a_week(45, last_weekday=3)
    output[-2:] = 1
    shop, _ = seen(*made([11] * 45, output=output), after=7)
    assert shop.stalled_since == -2
