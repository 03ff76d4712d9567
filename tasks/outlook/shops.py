"""What the outlook knows of one family's shops."""

from dataclasses import dataclass

import numpy as np

from yardload.tasks.outlook.jobs import LONG_AGO, NONE, OpenJobs
from yardload.tasks.outlook.queues import Bools, Floats, Ints
from yardload.tasks.outlook.workdays import Workdays

DAYS_PLAYED = 90  # a queue is played day by day for this long, and then in one step
NO_LIMIT = 1e12  # the pace of no shop: a job without one meets no queue


@dataclass(frozen=True)
class ShopHabits:
    """One entry a shop. A last one, which the shop NONE picks, is for jobs that have no shop."""

    pace: Floats  # the work of a full day
    stall_factor: Floats  # the part of that which it makes at present
    days_before: Floats  # shop x urgency: calendar days from a job's start until work can begin
    days_after: Floats  # the same, from the end of the work until it ships
    reports: Bools  # it has reported progress
    known_through: Ints  # the last day that its reports cover
    blind_days: Floats  # its reports tell of work that was done this long before them
    workdays: Workdays
    worked_share: float = 1.0  # the done_share from which a job only waits to be shipped
    setback_days: int = 0  # for which a stall, or a wait without a date, is taken to go on
    transfer_days: int = 0  # to truck a job's material to another shop

    @classmethod
    def steady(
        cls, pace: Floats, before: Floats, after: Floats, workdays: Workdays, transfer_days: int = 0
    ) -> "ShopHabits":
        """Shops that never stall, and have reported all that they did until yesterday."""
        each = np.ones(len(pace))
        reporting = each > 0, np.full(len(pace), -1), 0 * each
        return cls(pace, each, before, after, *reporting, workdays, transfer_days=transfer_days)

    def first_day(self, jobs: OpenJobs) -> Ints:
        """The day before which nothing can be done to each job, whatever its shop's habits."""
        is_trucked = (jobs.material_at != NONE) & (jobs.material_at != jobs.shop)
        # Material comes in the course of its day, so work on it begins on the next.
        is_delivered_ahead = jobs.lacks_material & (jobs.material_day != LONG_AGO)
        is_on_the_road = (jobs.least_cycle != LONG_AGO) & ~jobs.is_reported

        def until(is_waiting: Bools, day: Ints) -> Ints:
            return np.where(is_waiting, np.where(day == LONG_AGO, self.setback_days, day), LONG_AGO)

        waits = [
            np.where(is_trucked, 0, jobs.moved) + self.transfer_days,
            until(jobs.is_held, jobs.held_until),
            until(jobs.lacks_material, jobs.material_day) + is_delivered_ahead,
            np.where(jobs.shop == NONE, 1, LONG_AGO),  # the next night may place it
            np.where(is_on_the_road, jobs.start + jobs.transit, LONG_AGO),
        ]
        return np.asarray(np.max(waits, axis=0))

    def planned_workday(self, jobs: OpenJobs) -> Floats:
        """The workday on which each job ships if its shop works to the plan.

        The plan knows the yard's calendar but not the shop's, so the days on which the shop alone
        is closed put it off. After a hold, a move or late material the usual days are still needed.
        """
        clock, shop, planned = self.workdays, jobs.shop, jobs.planned
        start, yard = np.minimum(jobs.start, planned), np.full_like(shop, NONE)
        by_plan = clock.of(shop, start) + clock.of(yard, planned) - clock.of(yard, start)
        usual = (self.days_before + self.days_after)[shop, jobs.urgency] * clock.week_share
        soonest = clock.of(shop, self.first_day(jobs)) + usual * (1 - jobs.done_share)
        return np.asarray(np.maximum(by_plan, soonest))

    def day_factor(self, shop: Ints, origin: Ints, is_tonight: Bools) -> Floats:
        """Queue x workday from its origin: the part of its pace that the shop keeps up.

        Only tonight's stalls are known.
        """
        shop, workday = shop[:, None], origin[:, None] + np.arange(DAYS_PLAYED)
        is_stalled = is_tonight[:, None] & (self.workdays.day(shop, workday) < self.setback_days)
        factor = self.workdays.factor_on(shop, workday)
        return factor * np.where(is_stalled, self.stall_factor[shop], 1)
