"""What is left of a shop's jobs tonight, given that its reports stop some days short of tonight."""

import numpy as np

from yardload.tasks.outlook.queues import CREW_SHARE, Floats, Jobs, in_turn
from yardload.tasks.shops.history import History
from yardload.tasks.shops.leads import Leads
from yardload.tasks.shops.reporting import Reporting

UNFINISHED = 0.3  # a job not reported finished keeps at least this much of what it last had left


def remaining(jobs: History, habits: Reporting, leads: Leads, capacity: Floats) -> Floats:
    """The work left on each job of one shop, whose `capacity` is given for each day to yesterday.

    On the days that its reports cover, only jobs reported started were worked on. On the blind
    days since, it is presumed to have worked down its queue. A fresh report is taken as given.
    """
    unshipped_days = round(leads.days_after[0]) if habits.what == "shipments" else 0
    blind_from = max(habits.through + 1 - unshipped_days, -len(capacity))
    reported = jobs.work * (1 - jobs.done_share)
    left = np.where(jobs.ended < np.inf, 0, reported)

    in_hand = np.flatnonzero((jobs.stage_on < blind_from) & (left > 0) & (jobs.started < np.inf))
    to_blind = capacity[: len(capacity) + blind_from][::-1].cumsum()[::-1]
    since = np.maximum(jobs.stage_on[in_hand] + 1 + len(capacity), 0).astype(np.int64)
    done = np.append(to_blind, 0)[since] * min(CREW_SHARE, 1 / (len(in_hand) + 1))
    left[in_hand] = np.maximum(left[in_hand] - done, UNFINISHED * left[in_hand])

    due = jobs.due.astype(np.int64)
    queue = in_turn(Jobs(jobs.shop, jobs.work, due, due, jobs.urgency, jobs.started < np.inf))
    queue = queue[(left[queue] > 0) & ~jobs.is_fresh[queue]]
    ready = np.minimum(jobs.given + leads.days_before[jobs.urgency].round(), jobs.started)[queue]
    for day in range(blind_from, 0):
        wanted = np.minimum(left[queue], CREW_SHARE * capacity[day]) * (ready <= day)
        left[queue] -= np.clip(capacity[day] - (wanted.cumsum() - wanted), 0, wanted)
    return np.where(jobs.is_fresh, reported, left)
