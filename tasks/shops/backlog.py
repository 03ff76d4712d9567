"""What is left of a shop's jobs tonight, given that its reports stop some days short of tonight."""

import numpy as np

from yardload.tasks.allocation.queues import CREW_SHARE, URGENT, Floats
from yardload.tasks.shops.history import History

UNFINISHED = 0.3  # of a job not yet reported finished, at least this much was left


def remaining(jobs: History, ready: Floats, capacity: Floats, blind_from: int) -> Floats:
    """The work left on each job of one shop.

    `capacity` is the shop's on each day up to yesterday. From day `blind_from` on, no report can
    have come yet, so the shop is presumed to have worked down its queue. Before that day, a job
    that was not reported started was not worked on. Tonight's reports are taken at their word.
    """
    reported = jobs.work * (1 - jobs.done_share)
    left = np.where(jobs.ended < np.inf, 0, reported)

    in_hand = np.flatnonzero((jobs.stage_on < blind_from) & (left > 0))
    since = np.append(capacity[: len(capacity) + blind_from][::-1].cumsum()[::-1], 0)
    first = np.clip(jobs.stage_on[in_hand] + len(capacity), 0, len(since) - 1).astype(np.int64)
    done = since[first] * min(CREW_SHARE, 1 / (len(in_hand) + 1))
    left[in_hand] = np.maximum(left[in_hand] - done, UNFINISHED * left[in_hand])

    queue = np.lexsort((jobs.work, jobs.due, jobs.urgency != URGENT, jobs.started == np.inf))
    queue = queue[left[queue] > 0]
    ready = np.minimum(ready, jobs.started)[queue]
    for day in range(max(blind_from, -len(capacity)), 0):
        wanted = np.minimum(left[queue], CREW_SHARE * capacity[day]) * (ready <= day)
        left[queue] -= np.clip(capacity[day] - (wanted.cumsum() - wanted), 0, wanted)
    return np.where(jobs.is_fresh, reported, left)
