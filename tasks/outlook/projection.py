"""When jobs would ship if every shop worked down its queue at its measured pace.

Each queue is played from the last day that its shop's reports could have covered, which accounts
for the work done since. Days are the shop's own workdays, so a closed shop makes nothing.
"""

from dataclasses import dataclass, replace

import numpy as np

from yardload.tasks.outlook.jobs import Columns, OpenJobs
from yardload.tasks.outlook.one_more_job import QueueAhead
from yardload.tasks.outlook.queues import Floats, Ints, Jobs, finishing_days, in_turn
from yardload.tasks.outlook.shops import DAYS_PLAYED, ShopHabits


@dataclass(frozen=True)
class Projection(Columns):
    """In workdays, one entry a job."""

    began: Ints  # the job's present stage
    unhindered: Floats  # the day of shipping if the work itself took no time
    idle: Ints  # for which it is known to have waited already
    wait: Floats  # what its own work and the queue will add
    own_wait: Floats  # the part of that which it would need in an empty shop
    setback: Floats  # what a stall or short days add to that
    finish: Floats  # the day on which the work ends, counted from the queue's first


class Queueing:
    """Jobs as their shops' queues take them."""

    def __init__(self, jobs: OpenJobs, shops: ShopHabits) -> None:
        self._jobs, self._shops = jobs, shops
        clock, shop = shops.workdays, jobs.shop
        is_started, self._is_worked = jobs.done_share > 0, jobs.done_share >= shops.worked_share
        self._began = clock.of(shop, np.where(is_started, jobs.stage_day, jobs.start))
        before = (shops.days_before[shop, jobs.urgency] + jobs.transit) * clock.week_share
        ready = self._began + np.where(is_started, 0, np.rint(before).astype(np.int64))
        self._ready = np.maximum(ready, clock.of(shop, shops.first_day(jobs)))
        unseen = np.rint(shops.blind_days[shop] * clock.week_share).astype(np.int64)
        self._origin = clock.of(shop, jobs.seen + shops.known_through[shop] + 1) - unseen
        # No report says how far a shop that never reports has come: it is taken to work to plan.
        work = np.where(shops.reports[shop], jobs.work * (1 - jobs.done_share), jobs.remaining_work)
        work, ready = np.where(self._is_worked, 0, work), self._ready - self._origin
        self.queued = Jobs(shop, work, ready, jobs.due + jobs.put_off, jobs.urgency, is_started)

    def turns(self) -> Ints:
        """Each job's turn among all, by shop and then in the order of work."""
        return np.argsort(in_turn(self.queued))

    def played(self) -> Projection:
        """Play every queue."""
        jobs, shops = self._jobs, self._shops
        places = len(shops.pace)
        _, first, queue = np.unique(jobs.world * places + jobs.shop % places, True, True)
        queued, pace = replace(self.queued, shop=queue), shops.pace[jobs.shop[first]]
        day_factor = self._day_factor(first)
        finish = finishing_days(queued, pace, day_factor).astype(float)
        at_full_pace = finish.copy()
        if (is_slowed := np.asarray((day_factor < 1).any(axis=1))[queue]).any():
            full_days = day_factor.clip(1)
            at_full_pace[is_slowed] = finishing_days(queued[is_slowed], pace, full_days)
        return self._projection(at_full_pace, finish)

    def behind(
        self, held: "Queueing", played: Projection, risk: Floats
    ) -> tuple[Projection, Floats]:
        """Put each of these jobs alone into the queues of the `held` ones, which were `played`.

        Also returns the days by which each would put back held jobs, weighted by their `risk`.
        """
        at_full_pace, finish, delay = np.zeros((3, len(self._jobs)))
        for shop in np.unique(self._jobs.shop).tolist():
            here, there = np.flatnonzero(self._jobs.shop == shop), held.queued.shop == shop
            there &= held.queued.work > 0
            queue = QueueAhead(held.queued[there], self.queued[here], DAYS_PLAYED)
            pace, [day_factor] = self._shops.pace[shop], self._day_factor(here[:1])
            at_full_pace[here] = finish[here] = queue.finishing_times(pace, day_factor)
            if (day_factor < 1).any():
                at_full_pace[here] = queue.finishing_times(pace, day_factor.clip(1))
            held_finish = played.finish[there].astype(np.int64)
            overtaken = queue.overtaken(risk[there], held_finish, finish[here])
            delay[here] = overtaken * self.queued.work[here] / pace
        # Work that ends at the time 3.2 ends on day 3: on average, half a day less.
        half_day = 0.5 + 1e-4
        return self._projection(at_full_pace - half_day, finish - half_day), delay

    def _day_factor(self, first: Ints) -> Floats:
        """For the queue of each of these jobs."""
        jobs = self._jobs
        return self._shops.day_factor(jobs.shop[first], self._origin[first], jobs.seen[first] == 0)

    def _projection(self, at_full_pace: Floats, finish: Floats) -> Projection:
        jobs, shops, is_worked, ready = self._jobs, self._shops, self._is_worked, self._ready
        to_go = np.where(is_worked, (1 - jobs.done_share) / max(1 - shops.worked_share, 1e-9), 1)
        after = shops.days_after[jobs.shop, jobs.urgency] * shops.workdays.week_share
        idle = np.maximum(self._origin - ready, 0) * ~is_worked
        wait = (self._origin + at_full_pace - ready - idle) * ~is_worked
        own_wait = np.minimum(wait, self.queued.work // shops.pace[jobs.shop])
        setback = (finish - at_full_pace) * ~is_worked
        return Projection(self._began, ready + after * to_go, idle, wait, own_wait, setback, finish)
