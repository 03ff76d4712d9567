"""The days on which the demo yard works. Its plans and its shops both count in them."""

from bisect import bisect_left
from datetime import date, timedelta

from yardload.tasks.common.holidays import public_holidays

COUNTRY = "KR"
SUNDAY = 6
DAYS_AHEAD = 730


class Workdays:
    def __init__(self, first: date, night: date) -> None:
        days = [first + timedelta(n) for n in range((night - first).days + DAYS_AHEAD)]
        holidays = set(public_holidays(COUNTRY, range(first.year, days[-1].year + 1)))
        self._days = [day for day in days if day.weekday() != SUNDAY and day not in holidays]

    def number(self, day: date) -> int:
        """That of this day, or of the next one that is worked."""
        return bisect_left(self._days, day)

    def day(self, number: float) -> date:
        return self._days[int(number)]

    def after(self, day: date, workdays: int) -> date:
        return self.day(self.number(day) + workdays)

    def between(self, first: date, last: date) -> int:
        return self.number(last) - self.number(first)
