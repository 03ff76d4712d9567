"""The weekdays on which shops really work, as the dates in their reports show.

A weekday is named by the rest of its days on division by 7, so tonight's is 0.
"""

import numpy as np

from yardload.tasks.outlook.queues import Bools
from yardload.tasks.shops.history import History, by_day

WEEK = 7
DAY_OFF = 0.4  # a weekday with less than this share of an ordinary one's events is not worked
ORDINARY = 3  # the fourth busiest weekday is an ordinary one, however the week is laid out
# Counts scatter by their square root. A quiet weekday is no chance once its root is this far below.
BEYOND_CHANCE = 2.6
FULL_WEEK_EVENTS = 20  # on an ordinary weekday, before it is believed that no day is off
SELDOM_OPEN = 0.25  # a weekday that is open in fewer of the weeks is a day off by the calendar
LEAST_WEEKS = 2  # with fewer, a stall could pass for a weekend


def working_week(jobs: History, is_open: Bools) -> Bools | None:
    """The weekdays that were worked lately; None if the reports cannot say yet.

    `is_open` is the calendar of the days to look at, up to yesterday.
    """
    days = len(is_open) // WEEK * WEEK
    is_open = is_open[len(is_open) - days :].reshape(-1, WEEK)
    reported = np.concatenate([jobs.started, jobs.worked, jobs.shipped])
    events = by_day(reported, -days, -1).reshape(-1, WEEK)
    by_week = events.sum(axis=1)
    if np.count_nonzero(by_week) < LEAST_WEEKS:
        return None
    # A holiday says nothing of its weekday. A weekday that the calendar closes may yet be worked.
    counts = is_open | (np.average(is_open, axis=0, weights=by_week) < SELDOM_OPEN)
    by_weekday = (events * counts).sum(axis=0)
    share_counted = np.average(counts, axis=0, weights=by_week)
    ordinary = np.sort(by_weekday / share_counted)[-1 - ORDINARY]
    if_worked = ordinary * share_counted
    is_off = by_weekday < DAY_OFF * if_worked
    is_off &= np.sqrt(if_worked) - np.sqrt(by_weekday) >= BEYOND_CHANCE
    is_known = is_off.any() or ordinary >= FULL_WEEK_EVENTS
    return np.asarray(~is_off) if is_known else None


def on_days(week: Bools, days: int) -> Bools:
    """Whether each of the last `days` days, up to yesterday, falls on a weekday that is worked."""
    return week[np.arange(-days, 0) % WEEK]
