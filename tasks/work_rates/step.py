"""The work of each known item, and the days on which it can be done."""

from yardload.tasks.common.holidays import public_holidays
from yardload.tasks.warehouse.night import Night


def work_rates(night: Night) -> None:
    """Measuring the work"""
    years = range(night.date.year - 4, night.date.year + 5)
    night.run(
        "work_rates/calendar", holidays=public_holidays(night.settings.calendar.holidays, years)
    )
    night.run("work_rates/item_work")
