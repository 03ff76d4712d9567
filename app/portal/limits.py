"""How much the portal takes from one shop. docs/exchange.md states the same figures."""

import time
from collections import defaultdict, deque

from yardload.tasks.exchange.arrivals import MOST_FILE_BYTES

MOST_REQUEST_BYTES = MOST_FILE_BYTES + 2**16
MOST_LINES = 2000  # in one reply
LONGEST_TEXT = 500
FARTHEST_PROMISE_DAYS = 730
# How many, in how many seconds. All who have no valid link share one allowance.
RATES = {"look": (240, 60), "reply": (60, 60), "file": (20, 3600), "bad_link": (60, 60)}


class RefusedError(Exception):
    """Nothing of the request was taken. `why` names a phrase of the group `denied`."""

    def __init__(self, status: int, why: str, **values: object) -> None:
        self.status, self.why, self.values = status, why, values


class Allowances:
    """For the event loop's thread alone."""

    def __init__(self) -> None:
        self._times: dict[tuple[str, str], deque[float]] = defaultdict(deque)

    def spend(self, what: str, shop: str = "") -> None:
        (most, seconds), now, times = RATES[what], time.monotonic(), self._times[what, shop]
        while times and times[0] <= now - seconds:
            times.popleft()
        if len(times) >= most:
            raise RefusedError(429, "rate", seconds=int(times[0] + seconds - now) + 1)
        times.append(now)
