"""The record of each run, in the table `runs`."""

import json
import platform
from datetime import UTC, date, datetime
from functools import cache
from importlib.metadata import version
from uuid import uuid4

from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import wording_of
from yardload.tasks.settings import Settings
from yardload.tasks.warehouse.migrations import FORMAT_VERSION

LIBRARIES = ("yardload", "duckdb", "polars", "cvxpy", "highspy", "numba", "numpy")
# These have no bearing on the plan, and the webhook's address is a secret.
UNPUBLISHED = {"schedule", "notify", "report", "mail", "portal", "sources"}


def now() -> datetime:
    """The time in UTC, as the tables hold it."""
    return datetime.now(UTC).replace(tzinfo=None)


def latest_night(db: DuckDBPyConnection) -> date | None:
    [(night,)] = db.execute("select max(run_date) from runs where status = 'succeeded'").fetchall()
    return night  # type: ignore[no-any-return]


def settings_of_run(db: DuckDBPyConnection, night: date, current: Settings) -> Settings:
    """The settings with which a night was last run. Changes to that night go by them too."""
    [(stored,)] = db.execute(
        "select arg_max(settings, started_at) from runs"
        " where run_date = ? and status = 'succeeded'",
        [night],
    ).fetchall()
    kept = current.model_dump(include=UNPUBLISHED | {"inputs", "lock_wait_seconds"})
    return Settings.model_validate(json.loads(stored) | kept)


def start_run(db: DuckDBPyConnection, night: date, settings: Settings) -> str:
    """Record a run as interrupted, which is what it will have been if it never gets to say more."""
    run_id = str(uuid4())
    db.execute(
        "insert into runs (run_id, run_date, status, started_at, settings, versions)"
        " values (?, ?, 'interrupted', ?, ?, ?)",
        [run_id, night, now(), settings.model_dump_json(exclude=UNPUBLISHED), _versions()],
    )
    return run_id


def finish_run(
    db: DuckDBPyConnection,
    run_id: str,
    fingerprint: str | None,
    timings: dict[str, float],
    error: str | None = None,
) -> None:
    db.execute(
        "update runs set status = ?, finished_at = ?, input_fingerprint = ?, timings = ?,"
        " error = ?, wording = ? where run_id = ?",
        [
            "failed" if error else "succeeded",
            now(),
            fingerprint,
            json.dumps(timings),
            error,
            wording_of(error),
            run_id,
        ],
    )


@cache
def _versions() -> str:
    versions = {name: version(name) for name in LIBRARIES}
    versions |= {"python": platform.python_version(), "format": str(FORMAT_VERSION)}
    return json.dumps(versions)
