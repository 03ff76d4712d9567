"""Nights that should have been run and were not: their releases reached the shops late."""

from datetime import date, timedelta

import polars as pl

from yardload.tasks.common.phrases import counted
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.steps import uses
from yardload.tasks.warehouse.tables import append


@uses(reads=["runs"], writes=["warnings"])
def warn_of_missed_nights(night: Night) -> None:
    [(previous,)] = night.db.execute(
        "select max(run_date) from runs where status = 'succeeded' and run_date < ?", [night.date]
    ).fetchall()
    if missed := _scheduled_between(night, previous) if previous else []:
        message = (
            f"{counted(len(missed), 'night')} went by without a plan since {previous}. "
            "What was released meanwhile is placed only now."
        )
        warning = pl.DataFrame({"kind": "missed_nights", "message": message})
        append(night.db, "warnings", warning, run_date=night.date)


def _scheduled_between(night: Night, previous: date) -> list[date]:
    days = (previous + timedelta(offset) for offset in range(1, (night.date - previous).days))
    return [day for day in days if night.settings.schedule.runs_on(day)]
