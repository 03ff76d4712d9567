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
LEAST_WEEKS = 2  # with fewer, a stall could pass for a weekend


def working_week(jobs: History, days: int) -> Bools | None:
    """The weekdays that were worked in the last `days`; None if the reports cannot say yet."""
    reported = np.concatenate([jobs.started, jobs.worked, jobs.shipped])
    events = by_day(reported, -(days // WEEK) * WEEK, -1).reshape(-1, WEEK)
    by_weekday = events.sum(axis=0)
    ordinary = np.sort(by_weekday)[-1 - ORDINARY]
    is_off = by_weekday < DAY_OFF * ordinary
    is_off &= np.sqrt(ordinary) - np.sqrt(by_weekday) >= BEYOND_CHANCE
    is_known = is_off.any() or ordinary >= FULL_WEEK_EVENTS
    return np.asarray(~is_off) if is_known and events.any(axis=1).sum() >= LEAST_WEEKS else None


def on_days(week: Bools, days: int) -> Bools:
    """Whether each of the last `days` days, up to yesterday, falls on a weekday that is worked."""
    return week[np.arange(-days, 0) % WEEK]
