"""The outlook of one family of shops, and what one more job would meet there."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from yardload.tasks.outlook.dates import SAFE_SHARE
from yardload.tasks.outlook.jobs import NONE, OpenJobs
from yardload.tasks.outlook.learnt import Learnt
from yardload.tasks.outlook.projection import Queueing
from yardload.tasks.outlook.promises import PromisedDates
from yardload.tasks.outlook.queues import Bools, Floats, Ints, ahead, in_turn
from yardload.tasks.outlook.shops import ShopHabits
from yardload.tasks.outlook.workdays import Workdays

# A quote also allows for work that is not yet released. Both figures were chosen on generated
# floors. More urgent work will come, so each day of a shop's backlog adds this much doubt:
DOUBT_OF_BACKLOG = 0.15
# A growing backlog is the first sign of a shop in trouble, so each day of it costs these days late:
TROUBLE_OF_BACKLOG = 0.03
# Work is only estimated. So each day that a job would fill its whole shop adds this much doubt:
DOUBT_OF_OWN_WORK = 4.0
LEAST_DOUBT_DAYS = 1.0


@dataclass(frozen=True)
class Quote:
    """One entry for each job and shop asked about."""

    leaves: Ints  # the day on which it should ship
    days_late: Floats  # on average: its own, and those that it adds to the work that it overtakes
    median: Floats  # `leaves` with its fraction of a day
    doubt: Floats  # the scale, in days, of a logistic distribution around that

    def days_past(self, day: Ints) -> Floats:
        """The days by which each would miss this day, on average."""
        missed = self.doubt * np.logaddexp(0, (self.median - day) / self.doubt)
        return np.asarray(np.maximum(missed, self.leaves - day))


@dataclass(frozen=True)
class FamilyOutlook(PromisedDates):
    """The dates of all the jobs that a family's shops hold."""

    @classmethod
    def of(cls, jobs: OpenJobs, shops: ShopHabits, learnt: Learnt) -> "FamilyOutlook":
        return cls(jobs, shops, learnt, Queueing(jobs, shops).played(), learnt.extra_days(jobs))

    @cached_property
    def queueing(self) -> Queueing:
        return Queueing(self.jobs, self.shops)

    @cached_property
    def backlog_days(self) -> Floats:
        """By shop: the work in hand, in days at the pace that it keeps at present."""
        jobs, shops = self.jobs, self.shops
        counts = (jobs.shop != NONE) & ~jobs.is_held
        work = np.bincount(jobs.shop[counts], jobs.remaining_work[counts], len(shops.pace))
        return np.asarray(work / (shops.pace * shops.stall_factor))

    @cached_property
    def _holds_up(self) -> Floats:
        """By job: about how many days late it causes the jobs behind it on its shop's list."""
        queued, shops = self.queueing.queued, self.shops
        order = in_turn(queued)[::-1]
        at_risk = (self.late_chance * (queued.work > 0))[order]
        behind = np.empty(len(order))
        behind[order] = ahead(at_risk, -queued.shop[order])
        return np.asarray(behind * queued.work / (shops.pace * shops.stall_factor)[queued.shop])

    def changed(self, jobs: OpenJobs) -> "FamilyOutlook":
        """The outlook of the same jobs after some change. Only the queues it touches are played."""
        old = self.jobs
        is_new = ~_is_alike(jobs, old)
        extra_days = self.extra_days.copy()
        extra_days[is_new] = self.learnt.extra_days(jobs[is_new])
        touched = np.append(old.shop[is_new], jobs.shop[is_new])
        return replace(self, jobs=jobs, extra_days=extra_days)._replayed(touched)

    def without(self, places: Ints) -> "FamilyOutlook":
        kept = np.delete(np.arange(len(self.jobs)), places)
        rest = self.jobs[kept], self.shops, self.learnt, self.projection[kept]
        return FamilyOutlook(*rest, self.extra_days[kept])._replayed(self.jobs.shop[places])

    def _replayed(self, shops: Ints) -> "FamilyOutlook":
        there = np.flatnonzero(np.isin(self.jobs.shop, shops))
        if not len(there):
            return self
        played = Queueing(self.jobs[there], self.shops).played()
        return replace(self, projection=self.projection.with_values(there, **vars(played)))

    def with_workdays(self, workdays: Workdays, shops: Ints) -> "FamilyOutlook":
        """The outlook under a calendar that differs for these shops."""
        return replace(self, shops=replace(self.shops, workdays=workdays))._replayed(shops)

    def quote(self, jobs: OpenJobs) -> Quote:
        """What each of these further jobs would meet at its shop, if it were the only one.

        A job that is in that queue already keeps its place there, and answers for all behind it.
        """
        projection, delay = Queueing(jobs, self.shops).behind(
            self.queueing, self.projection, self.late_chance
        )
        held = np.flatnonzero(np.isin(jobs.row, self.jobs.row))
        place = np.searchsorted(self.jobs.row, jobs.row[held])
        stays = _is_alike(jobs[held], self.jobs[place])
        projection = projection.with_values(held[stays], **vars(self.projection[place[stays]]))
        if stays.any():
            delay[held[stays]] = self._holds_up[place[stays]]

        extra_days = self.learnt.extra_days(jobs)
        dates = PromisedDates(jobs, self.shops, self.learnt, projection, extra_days)
        median, backlog = dates.time(0.5), self.backlog_days[jobs.shop]
        # That of the logistic distribution which has the job's median and safe day.
        doubt = (dates.time(SAFE_SHARE) - median) / np.log(SAFE_SHARE / (1 - SAFE_SHARE))
        doubt = np.maximum(doubt, LEAST_DOUBT_DAYS) + DOUBT_OF_BACKLOG * backlog
        doubt += DOUBT_OF_OWN_WORK * jobs.work / self.shops.pace[jobs.shop]
        others = self.learnt.wait_share * delay + TROUBLE_OF_BACKLOG * backlog
        quote = Quote(dates.expected, others, median + dates.days_moved, doubt)
        return replace(quote, days_late=others + quote.days_past(jobs.due))


def _is_alike(one: OpenJobs, other: OpenJobs) -> Bools:
    """By job: none of the things differs that a change can alter."""
    is_alike = (one.shop == other.shop) & (one.start == other.start)
    return np.asarray(is_alike & (one.transit == other.transit) & (one.put_off == other.put_off))
