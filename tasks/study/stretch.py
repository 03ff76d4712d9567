"""Playing a stretch of a backfill's nights. All that it needs is in the argument and all that it
makes is in the result, so it runs alike here and on a worker with no disk in common."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.common.announcing import announce
from yardload.tasks.night.pipeline import run_steps, steps_of
from yardload.tasks.settings import Settings
from yardload.tasks.study.baselines import score_baselines
from yardload.tasks.study.forecasts import forecast_on
from yardload.tasks.study.store import Rows, Study, rows_of
from yardload.tasks.warehouse.database import connect, literal
from yardload.tasks.warehouse.night import Night, Replay
from yardload.tasks.warehouse.runs import finish_run, start_run
from yardload.tasks.warehouse.tables import append, select

CARRIED = ("allocations", "baseline_allocations")


@dataclass(frozen=True, repr=False)
class Stretch:
    study: Study
    nights: tuple[date, ...]
    settings: Settings
    inputs: bytes  # from `pack`
    carried: Rows  # in a replay: the CARRIED tables after the nights before these


@dataclass(frozen=True, repr=False)
class Played:
    study: Study
    nights: dict[date, Rows]


def play(stretch: Stretch) -> Played:
    study, played = stretch.study, {}
    with unpack(stretch.inputs) as db:
        for table, rows in stretch.carried.items():
            append(db, table, rows)
        for day in stretch.nights:
            number, total = study.nights.index(day) + 1, len(study.nights)
            announce(f"{study.study_id}: night {number} of {total}, {day}")
            replay = Replay(study.from_date if study.mode == "replay" else day, study.project_id)
            played[day] = _play_night(Night(db, day, stretch.settings, replay), study)
    return Played(study, played)


def pack(db: DuckDBPyConnection) -> bytes:
    """A memory database as the bytes of a file."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "inputs.duckdb"
        db.execute(f"attach {literal(path)} as packed")
        db.execute("copy from database memory to packed; detach packed")
        return path.read_bytes()


def unpack(packed: bytes) -> DuckDBPyConnection:
    db = connect()
    with TemporaryDirectory() as folder:
        path = Path(folder) / "inputs.duckdb"
        path.write_bytes(packed)
        db.execute(f"attach {literal(path)} as packed (read_only)")
        db.execute("copy from database packed to memory; detach packed")
    return db


def _play_night(night: Night, study: Study) -> Rows:
    db, day = night.db, night.date
    forecasts = forecast_on(db, study, day, night.settings) if day in study.forecast_nights else {}
    if study.mode == "forecast":
        finish_run(db, start_run(db, day, night.settings), study.fingerprint, {})
        rows = {"runs": select(db, "from runs where run_date = ?", day)}
    else:
        rows = _allocate(night, study)
    for table, found in forecasts.items():
        rows[table] = pl.concat([rows[table], found]) if table in rows else found
    return rows


def _allocate(night: Night, study: Study) -> Rows:
    db, is_replay = night.db, study.mode == "replay"
    if not is_replay:
        for table in CARRIED:
            db.execute(f"delete from {table}")
    db.execute("delete from jobs")  # the items that a night sees depend on its place in the study
    run_id = start_run(db, night.date, night.settings)
    run_steps(night, steps_of(night))
    finish_run(db, run_id, study.fingerprint, {})
    # Taken now, because scoring a replay's baselines rebooks the night's loads.
    rows = rows_of(db, night.date)
    score_baselines(night, on_own_state=is_replay)
    for table in ("scorecards", "baseline_allocations"):
        rows[table] = select(db, f"from {table} where run_date = ?", night.date)
    return rows
