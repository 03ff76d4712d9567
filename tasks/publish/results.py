"""results.duckdb: written beside the old one, then swapped in, so no reader sees half of it."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
from duckdb import DuckDBPyConnection

from yardload.tasks.errors import UsageError
from yardload.tasks.publish.mirror import mirror, mirror_changes
from yardload.tasks.warehouse.database import attached
from yardload.tasks.warehouse.faults import DiskError, plain_faults
from yardload.tasks.warehouse.files import draft_of, flush, log_of, remove_database, replace
from yardload.tasks.yard import Yard


class UnpublishedError(DiskError):
    """The change is in the warehouse, but results.duckdb is still the earlier one."""


def publish(db: DuckDBPyConnection, yard: Yard) -> None:
    """Publish the warehouse as it stands."""
    db.begin()
    commit_and_publish(db, yard)


def commit_and_publish(db: DuckDBPyConnection, yard: Yard, *, afresh: bool = False) -> None:
    """End the open transaction. It is committed only once its results are safely on disk."""
    with draft_of(yard.results) as draft:
        if afresh or not mirror_changes(db, yard.results, draft):
            remove_database(draft)
            mirror(db, draft)
        flush(draft)
        db.commit()
        _swap_in(draft, yard)


@contextmanager
def open_results(yard: Yard, *, alone: bool = False) -> Iterator[DuckDBPyConnection]:
    """The latest results, read-only. It takes no lock, and never holds up a night.

    Ask for it `alone` to run somebody's own SQL.
    """
    if not yard.results.exists():
        raise UsageError(f"{yard.root} has no results yet. Run a night: yardload run {yard.root}")
    remedy = f"Build it again: yardload publish {yard.root}"
    with plain_faults(yard.results, remedy), ExitStack() as stack:
        db = None
        # Somebody who opened it for writing holds its lock, or has left a log that is not ours.
        if not log_of(yard.results).exists():
            with suppress(duckdb.Error):
                db = stack.enter_context(
                    attached(yard.results, "results", "read_only", alone=alone)
                )
        if db is None:
            folder = stack.enter_context(TemporaryDirectory(prefix="yardload-"))
            copy = shutil.copyfile(yard.results, Path(folder, yard.results.name))
            db = stack.enter_context(attached(copy, "results", "read_only", alone=alone))
        yield db


def _swap_in(draft: Path, yard: Yard) -> None:
    try:
        # Read-only keeps an analyst from locking others out. A log left by one who wrote anyway
        # would be replayed into the new file, or stop it from opening.
        draft.chmod(0o444)
        log_of(yard.results).unlink(missing_ok=True)
        replace(draft, yard.results)
    except OSError as error:
        raise UnpublishedError(
            f"The change is stored, but {yard.results} could not be replaced: {error.strerror}. "
            "On Windows, close every program that has it open. "
            f"Then run: yardload publish {yard.root}"
        ) from error
