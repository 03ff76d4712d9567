"""The work of each known item, and the days on which it can be done."""

from datetime import date, timedelta

from yardload.tasks.common.holidays import public_holidays
from yardload.tasks.warehouse.night import Night

FARTHEST_SLIP_DAYS = 120  # past its due date, that painting is booked


def work_rates(night: Night) -> None:
    """Measuring the work"""
    [span] = night.run("work_rates/item_span").fetchall()
    lay_out_days(night, *span)
    night.run("work_rates/item_work")
    night.run_if_painting("painting/routes", "painting/work", "painting/reports")


def lay_out_days(night: Night, first_day: date | None, last_day: date | None) -> None:
    """Make yard_days and shop_days, over the night and at least these days."""
    if night.settings.painting.enabled:
        ahead = night.settings.painting.standard_cycle_days + FARTHEST_SLIP_DAYS
        last_day = max(last_day or night.date, night.date) + timedelta(ahead)
    years = range(night.date.year - 4, night.date.year + 5)
    night.run(
        "work_rates/closures",
        "work_rates/calendar",
        holidays=public_holidays(night.settings.calendar.holidays, years),
        first_day=first_day,
        last_day=last_day,
    )
