"""Cron expressions. They mean what cronsim says, which follows Debian's cron.

Prefect's parser has other ideas of steps, of days beside weekdays, and of how to write the last
Friday. So it is handed what cronsim understood, spelt out.
"""

from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import groupby

from cronsim import CronSim, CronSimError

_FORM = "write minute, hour, day, month and weekday, as in 0 2 * * *"


@dataclass(frozen=True)
class PlainCron:
    expression: str
    day_or: bool  # a date needs only its day or its weekday to match


def spelt_out(cron: str) -> PlainCron:
    """Raises ValueError for an expression that is wrong, or that Prefect cannot run."""
    if len(cron.split()) != 5:
        raise ValueError(_FORM)
    try:
        times = CronSim(cron, datetime.now(UTC))
    except CronSimError as error:
        raise ValueError(f"{str(error).lower()}; {_FORM}") from None
    if CronSim.LAST_WEEKDAY in times.days:
        raise ValueError("Prefect cannot run LW; L, the last day of the month, is possible")
    days, weekdays = _days(times.days), _weekdays(times)
    if not times.day_and and "*" in (days, weekdays):
        days = weekdays = "*"
    fields = (_runs(times.minutes, 60), _runs(times.hours, 24), days, _runs(times.months, 12))
    return PlainCron(" ".join((*fields, weekdays)), not times.day_and or "*" in (days, weekdays))


def _days(days: set[int]) -> str:
    numbered = _runs(days - {CronSim.LAST}, 31)
    if CronSim.LAST in days and numbered != "*":
        return f"{numbered},L".lstrip(",")
    return numbered


def _weekdays(times: CronSim) -> str:
    every_week = {day % 7 for day in times.weekdays if isinstance(day, int)}
    monthly = sorted(day for day in times.weekdays if isinstance(day, tuple))
    if not monthly:
        return _runs(every_week, 7)
    if every_week or times.parts[3] != "*":
        raise ValueError("Prefect cannot run a weekday such as 5L or 5#2 beside other days")
    return ",".join(
        f"L{day % 7}" if week == CronSim.LAST else f"{day % 7}#{week}" for day, week in monthly
    )


def _runs(values: set[int], of: int) -> str:
    """`1-3,5`; or `*` if there are as many values as the field has."""
    if len(values) == of:
        return "*"
    steps = groupby(enumerate(sorted(values)), key=lambda pair: pair[1] - pair[0])
    runs = ([value for _, value in run] for _, run in steps)
    return ",".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
