"""How a shop reports: which stages, how late and how often."""

from dataclasses import dataclass, replace

import numpy as np

from yardload.tasks.outlook.queues import Bools
from yardload.tasks.shops.history import History, Reports

MOST = 0.8  # a day's reports count as in once this share of them usually is
LONGEST_DELAY = 21  # days; a later report is a correction, not a habit


@dataclass(frozen=True)
class Reporting:
    tells_starts: bool
    tells_ends: bool  # of the work, before shipping
    tells_anything: bool
    lag: int  # days from an event to its report, not counting the wait for a batch
    every: int  # days between batches
    is_lumped: bool  # all the events of a batch bear one date
    through: int  # the last day whose reports should all be in

    @property
    def what(self) -> str:
        if not self.tells_anything:
            return "nothing"
        return "stages" if self.tells_starts or self.tells_ends else "shipments"


def reporting(jobs: History, reports: Reports) -> Reporting:
    """The habits that one shop's reports show."""
    tells = (
        _mostly(jobs.started < np.inf, among=jobs.first_sign < np.inf),
        _mostly(jobs.worked < np.inf, among=jobs.ended < np.inf),
        bool((jobs.first_sign < np.inf).any() or len(reports.sent)),
    )
    sent, delays = reports.sent, reports.sent - reports.happened
    if not len(sent):
        return Reporting(*tells, lag=0, every=1, is_lumped=False, through=-1)

    days = np.unique(sent)
    # The first reports may have caught up on months.
    delays = delays[sent > days[0]] if len(days) > 1 else delays.min(keepdims=True)
    delays = np.clip(delays, 0, LONGEST_DELAY)
    gap = int(np.quantile(np.diff(days), 0.25, method="lower")) if len(days) > 1 else 1
    least, most, longest = np.quantile(delays, (0.1, MOST, 0.9), method="nearest")
    # Gaps alone prove nothing: a small shop may report at once, and seldom have anything to say.
    is_spread = gap > 1 and 2 * (longest - least) >= gap
    is_lumped = gap > 1 and not is_spread and len(days) > 2 and len(sent) >= 2 * len(days)
    every = gap if is_spread or is_lumped else 1
    lag = max(round(delays.mean() - (every - 1) / 2), 0) if is_spread else most
    # A batch that is overdue says that nothing happened.
    latest = max(days[-1], -every) if every > 1 else 0
    through = min(latest - max(lag, is_lumped), -1)
    return Reporting(*tells, int(lag), every, bool(is_lumped), int(through))


def unlumped(jobs: History, habits: Reporting) -> History:
    """The jobs, with each batch's events dealt out over the days since the batch before."""
    if not habits.is_lumped:
        return jobs
    turn = np.argsort(np.lexsort((jobs.given, jobs.ended)))
    earlier = habits.every - turn % habits.every
    return replace(
        jobs,
        started=jobs.started - earlier,
        worked=jobs.worked - earlier,
        shipped=jobs.shipped - earlier,
    )


def _mostly(holds: Bools, among: Bools) -> bool:
    return bool(2 * (holds & among).sum() > among.sum())
