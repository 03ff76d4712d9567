"""Why a job is expected when it is."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from yardload.tasks.outlook.dates import Dates
from yardload.tasks.outlook.jobs import NONE
from yardload.tasks.outlook.promises import PromisedDates
from yardload.tasks.outlook.queues import Ints

CAUSES = {
    "on_time": "On course",
    "tight": "On course, with little time to spare",
    "unallocated": "It has no shop",
    "on_hold": "It is on hold",
    "promised": "Its shop has promised a later date",
    "material": "Its material comes late",
    "closed": "Its shop is closed or on short days",
    "stalled": "Its shop has stalled",
    "overdue": "It is past its due date and has not been reported shipped",
    "short_lead": "Too little time was allowed for it",
    "queue": "Other work is ahead of it at its shop",
    "large": "It is a lot of work for its shop",
    "slow": "Such items take longer than planned at its shop",
    "upstream": "It leaves its maker late",
}


def cause_codes(dates: PromisedDates) -> NDArray[np.str_]:
    """The first plain cause that applies to each job, or else what costs it the most days."""
    jobs, days_lost = dates.jobs, _days_lost(dates)
    plain = {
        "unallocated": jobs.shop == NONE,
        "on_hold": jobs.is_held,
        "on_time": dates.safe <= jobs.due,
        "tight": dates.expected <= jobs.due,
        "promised": dates.days_moved >= (dates.expected - jobs.due) / 2,  # most of its delay
    }
    costliest = np.array(list(days_lost))[np.argmax(list(days_lost.values()), axis=0)]
    return np.select(list(plain.values()), list(plain), costliest)


def _days_lost(dates: Dates) -> dict[str, NDArray[Any]]:
    """What each cause costs each job. Where none costs a day, the job is just slow."""
    jobs, projection, learnt, clock = (
        dates.jobs,
        dates.projection,
        dates.learnt,
        dates.shops.workdays,
    )
    is_stalled = dates.shops.stall_factor[jobs.shop] < 1

    def worked(shop: Ints, first: Ints, end: Ints) -> Ints:
        return clock.of(shop, end) - clock.of(shop, first)

    yard, ahead = np.full_like(jobs.due, NONE), np.maximum(jobs.start, 0)
    closed = worked(yard, ahead, dates.expected) - worked(jobs.shop, ahead, dates.expected)
    short = projection.unhindered - projection.began - worked(yard, jobs.start, jobs.due)
    own = learnt.wait(projection) * projection.own_wait / np.maximum(projection.wait, 1)
    queue = learnt.wait(projection) - own + learnt.wait_share * projection.idle
    upstream = jobs.planned - jobs.due
    # What it would lose even in an empty shop is put down to the material, if that set its start.
    by_material = jobs.lacks_material | (jobs.material_day == jobs.start)
    unavoidable = projection.unhindered + own - clock.of(jobs.shop, jobs.due)
    return {
        "material": unavoidable * by_material,
        "slow": np.maximum(dates.usual_delay, 0.5),
        "closed": closed + projection.setback * ~is_stalled,
        "stalled": projection.setback * is_stalled,
        "overdue": -jobs.due - upstream,
        "short_lead": (short - upstream) * (jobs.done_share == 0) * ~by_material,
        "queue": queue * (jobs.due >= 0),
        "large": own,
        "upstream": upstream,
    }
