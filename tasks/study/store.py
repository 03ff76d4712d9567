"""Keeping a study's nights in the warehouse's schema `study`."""

from dataclasses import asdict, dataclass
from datetime import date, timedelta
from math import ceil
from typing import Literal

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import Message
from yardload.tasks.errors import UsageError
from yardload.tasks.warehouse.runs import now
from yardload.tasks.warehouse.tables import NIGHT_TABLES, append, select

Rows = dict[str, pl.DataFrame]  # by table

# A night's own rows in each table, and for withdrawals those that it took back.
NIGHT_COLUMNS = dict.fromkeys(
    (*NIGHT_TABLES, "runs", "allocations", "baseline_allocations"), "run_date"
) | {"withdrawn_allocations": "withdrawn_on"}
# All that a study keeps by the night. A backfill has forecasts on some of its nights.
_SAVED = NIGHT_COLUMNS | {"forecasts": "run_date"}
MOST_FORECAST_NIGHTS = 26


@dataclass(frozen=True)
class Study:
    """A row of `study.studies`."""

    study_id: str
    mode: Literal["replay", "shadow", "forecast", "what_if"]
    from_date: date
    to_date: date
    project_id: str | None
    description: str
    fingerprint: str

    @property
    def nights(self) -> list[date]:
        return self.forecast_nights if self.mode == "forecast" else self._every(1)

    @property
    def forecast_nights(self) -> list[date]:
        """One a week, or fewer in a long study."""
        return self._every(max(7, ceil(len(self._every(1)) / MOST_FORECAST_NIGHTS)))

    def _every(self, step: int) -> list[date]:
        days = (self.to_date - self.from_date).days + 1
        return [self.from_date + timedelta(offset) for offset in range(0, days, step)]


def clear_studies(db: DuckDBPyConnection) -> None:
    """Make a copy of the warehouse ready for a study to be played on it."""
    db.execute("delete from runs")
    db.execute(
        "create table baseline_allocations as"
        " select * exclude (study_id) from study.baseline_allocations limit 0"
    )
    db.execute("drop schema study cascade")


def rows_of(db: DuckDBPyConnection, night: date) -> Rows:
    """What a night has left in the copy on which it was played."""
    return {
        table: select(db, f"from {table} where {column} = ?", night)
        for table, column in NIGHT_COLUMNS.items()
    }


def open_study(db: DuckDBPyConnection, study: Study) -> None:
    """Start the study afresh, unless it is there already with the same inputs and settings."""
    name = study.study_id
    earlier = db.execute("select mode, fingerprint from study.studies where study_id = ?", [name])
    [(mode, fingerprint)] = earlier.fetchall() or [(study.mode, None)]
    if mode != study.mode and "what_if" in (mode, study.mode):
        raise UsageError(
            Message(
                "{name} is the name of a {mode} study. Choose another name.", name=name, mode=mode
            )
        )
    if fingerprint != study.fingerprint:
        for table in (*_SAVED, "forecast_accuracy", "studies"):
            db.execute(f"delete from study.{table} where study_id = ?", [name])
        append(db, "study.studies", pl.DataFrame([asdict(study)]), started_at=now())


def nights_done(db: DuckDBPyConnection, study: Study) -> set[date]:
    done = select(db, "select run_date from study.runs where study_id = ?", study.study_id)
    return set(done["run_date"])


def save_nights(db: DuckDBPyConnection, study: Study, nights: dict[date, Rows]) -> None:
    name, days = study.study_id, list(nights)
    kept = select(db, "select fingerprint from study.studies where study_id = ?", name)
    if study.fingerprint not in kept["fingerprint"]:
        raise UsageError(
            Message(
                "Another study has taken the name {name} meanwhile. Choose another name.", name=name
            )
        )
    for table, column in _SAVED.items():
        db.execute(f"delete from study.{table} where study_id = ? and {column} in ?", [name, days])
        if played := [rows[table] for rows in nights.values() if table in rows]:
            append(db, f"study.{table}", pl.concat(played), study_id=name)
    db.execute(
        "delete from study.allocations where study_id = $1"
        " and (run_date, family, project_id, item_id) in"
        " (select (run_date, family, project_id, item_id) from study.withdrawn_allocations"
        " where study_id = $1 and withdrawn_on in $2 and run_date < withdrawn_on)",
        [name, days],
    )


def close_study(db: DuckDBPyConnection, study: Study) -> None:
    db.execute(
        "update study.studies set finished_at = coalesce(finished_at, ?) where study_id = ?",
        [now(), study.study_id],
    )
