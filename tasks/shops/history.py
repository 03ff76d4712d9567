"""What is known of the jobs that shops have held.

Days are calendar days that count from tonight, which is day 0. What has not happened, or has not
been reported, happens on day infinity.
"""

from dataclasses import dataclass, fields

import numpy as np

from yardload.tasks.outlook.queues import Bools, Floats, Ints


@dataclass(frozen=True)
class History:
    """One entry a job, open or lately shipped."""

    shop: Ints
    work: Floats
    urgency: Ints  # 0 normal, 1 quasi-urgent, 2 urgent
    given: Floats  # its start date, or the day on which it came to this shop if that is later
    due: Floats
    started: Floats  # the first report of work under way
    worked: Floats  # the first report, short of shipping, that the work is over
    shipped: Floats
    done_share: Floats  # by the latest report
    stage_on: Floats  # the day of which that report speaks
    is_fresh: Bools  # that report came tonight, or speaks of yesterday

    def __getitem__(self, chosen: Ints | Bools) -> "History":
        return History(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @classmethod
    def joined(cls, parts: list["History"]) -> "History":
        names = (field.name for field in fields(cls))
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))

    @property
    def ended(self) -> Floats:
        """The first sign that the work on each job is over."""
        return np.minimum(self.worked, self.shipped)

    @property
    def first_sign(self) -> Floats:
        """The first sign that the shop has got round to each job."""
        return np.minimum(self.started, self.ended)


@dataclass(frozen=True)
class Reports:
    """One entry a report of progress."""

    shop: Ints
    sent: Ints
    happened: Ints

    def __getitem__(self, chosen: Bools) -> "Reports":
        return Reports(self.shop[chosen], self.sent[chosen], self.happened[chosen])


def by_day(days: Floats, first: int, last: int, amounts: Floats | None = None) -> Floats:
    """The count, or the sum of `amounts`, on each day from `first` to `last`."""
    inside = (first <= days) & (days <= last)
    weights = None if amounts is None else amounts[inside]
    places = (days[inside] - first).astype(np.int64)
    return np.bincount(places, weights, minlength=max(last - first + 1, 0)).astype(float)
