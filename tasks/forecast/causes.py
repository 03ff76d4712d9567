"""Why a job is expected when it is."""

import numpy as np
from numpy.typing import NDArray

from yardload.tasks.outlook.queues import Bools, Floats

CAUSES = {
    "on_time": "On course",
    "tight": "On course, with little time to spare",
    "unallocated": "It has no shop",
    "on_hold": "It is on hold",
    "closed": "Its shop is closed or on short days",
    "stalled": "Its shop has stalled",
    "overdue": "It is past its due date and has not been reported shipped",
    "short_lead": "Too little time was allowed for it",
    "queue": "Other work is ahead of it at its shop",
    "large": "It is a lot of work for its shop",
    "slow": "Such items take longer than planned at its shop",
    "upstream": "It leaves its maker late",
}


def cause_codes(plain: dict[str, Bools], days_lost: dict[str, Floats]) -> NDArray[np.str_]:
    """The first `plain` cause that applies to each job, or else what costs it the most days."""
    costliest = np.array(list(days_lost))[np.argmax(list(days_lost.values()), axis=0)]
    return np.select(list(plain.values()), list(plain), costliest)
