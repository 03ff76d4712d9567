"""The work of each known item, and the days on which it can be done."""

from datetime import date

from yardload.tasks.common.holidays import public_holidays
from yardload.tasks.warehouse.night import Night


def work_rates(night: Night) -> None:
    """Measuring the work"""
    [span] = night.run("work_rates/item_span").fetchall()
    lay_out_days(night, *span)
    night.run("work_rates/item_work")


def lay_out_days(night: Night, first_day: date | None, last_day: date | None) -> None:
    """Make yard_days and shop_days, over the night and at least these days."""
    years = range(night.date.year - 4, night.date.year + 5)
    night.run(
        "work_rates/closures",
        "work_rates/calendar",
        holidays=public_holidays(night.settings.calendar.holidays, years),
        first_day=first_day,
        last_day=last_day,
    )
