"""A backfill's forecasts: made on some of its nights, and judged by what shipped afterwards.

Items ship on their recorded dates, so they are forecast at the shops that really made them.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.night.pipeline import run_steps, steps_of
from yardload.tasks.settings import Settings
from yardload.tasks.study.store import Rows, Study
from yardload.tasks.warehouse.night import Night, Replay
from yardload.tasks.warehouse.tables import append, select

JUDGED_AFTER_DAYS = 180  # shipments count for this long after a study's last night
_FORECASTS = """
    select
        run_date, family, project_id, item_id, partner_id, due_date, expected_date, safe_date,
        slip_date, late_chance, basis
    from forecasts
    where project_id = coalesce(?, project_id)
"""


def forecast_on(db: DuckDBPyConnection, study: Study, day: date, settings: Settings) -> Rows:
    """What a live night would have forecast. The copy is left as it was."""
    with _as_it_was(db, day, settings, until="eligibility"):
        return {
            "forecasts": select(db, _FORECASTS, study.project_id),
            "warnings": select(db, "from warnings where run_date = ? and kind = 'no_trees'", day),
        }


def judged(
    db: DuckDBPyConnection, study: Study, forecasts: pl.DataFrame, today: date, settings: Settings
) -> pl.DataFrame:
    """The rows of forecast_accuracy, one for each night on which these forecasts were made."""
    [(heard,)] = db.execute("select max(report_date) from input_progress").fetchall()
    if heard is None:
        return pl.DataFrame()
    last = min(heard, today, study.to_date + timedelta(JUDGED_AFTER_DAYS))
    with _as_it_was(db, max(last, study.to_date), settings, until="measure_shops") as night:
        db.execute("delete from past_forecasts")
        append(db, "past_forecasts", forecasts.drop("partner_id", "late_chance", "basis"))
        night.run("forecast/judge", by_night=True)
        return select(db, "from forecast_accuracy")


@contextmanager
def _as_it_was(
    db: DuckDBPyConnection, day: date, settings: Settings, until: str
) -> Iterator[Night]:
    """The night's first steps, with every item where it really was and none to be placed."""
    night = Night(db, day, settings, Replay(day + timedelta(1), None, learns=True))
    db.begin()
    db.execute("delete from allocations; delete from jobs")
    run_steps(night, steps_of(night, until=until))
    yield night
    db.rollback()
