"""results.duckdb: written beside the old one, then swapped in, so no reader sees half of it."""

import logging
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import Message
from yardload.tasks.errors import UsageError, YardBusyError, YardloadError
from yardload.tasks.publish.mirror import mirror, mirror_changes
from yardload.tasks.report.words import Words
from yardload.tasks.warehouse import unfinished
from yardload.tasks.warehouse.database import attached, open_warehouse
from yardload.tasks.warehouse.faults import DiskError, plain_faults
from yardload.tasks.warehouse.files import draft_of, flush, log_of, remove_database, replace
from yardload.tasks.yard import Yard


class UnpublishedError(DiskError):
    """The change is in the warehouse, but results.duckdb is still the earlier one."""


def publish(db: DuckDBPyConnection, yard: Yard) -> None:
    """Publish the warehouse as it stands."""
    db.begin()
    commit_and_publish(db, yard)


def commit_and_publish(
    db: DuckDBPyConnection, yard: Yard, folders: Iterable[date] = (), *, afresh: bool = False
) -> None:
    """End the open transaction. It is committed only once its results are safely on disk.

    `folders` are the nights whose files in out/ it outdates. They stay noted until
    `write_outputs` has written them, by this process or by the next that opens the yard.
    """
    afresh = afresh or unfinished.needs_new_results(yard)
    with draft_of(yard.results) as draft:
        if afresh or not mirror_changes(db, yard.results, draft):
            remove_database(draft)
            mirror(db, draft)
        flush(draft)
        unfinished.note_unpublished(yard, folders)
        db.commit()
        _swap_in(draft, yard)
    nights = db.execute("select run_date from runs where status = 'succeeded'").fetchall()
    unfinished.note_published(yard, {night for (night,) in nights})


def finish_publishing(yard: Yard) -> None:
    """Publish what a killed process had committed, unless a living one holds the yard."""
    if unfinished.is_unpublished(yard):
        with on_behalf_of_another(yard), open_warehouse(yard, "publishing", waits=False) as db:
            publish(db, yard)


@contextmanager
def on_behalf_of_another(yard: Yard) -> Iterator[None]:
    """Whoever cannot finish another's work, such as an analyst who may only read, still reads."""
    try:
        yield
    except YardBusyError:
        pass
    except (YardloadError, OSError) as error:
        warning = Message(
            "The results or the files in out/ may be out of date.\n{error}", error=error
        )
        logging.getLogger(__name__).warning(Words(yard.settings.report.language).message(warning))


@contextmanager
def open_results(yard: Yard, *, alone: bool = False) -> Iterator[DuckDBPyConnection]:
    """The latest results, read-only. It never waits for a night.

    Ask for it `alone` to run somebody's own SQL.
    """
    finish_publishing(yard)
    if not yard.results.exists():
        raise UsageError(
            Message("{yard} has no results yet. Run a night: yardload run {yard}", yard=yard.root)
        )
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
            Message(
                "The change is stored, but {results} could not be replaced: {cause}. On "
                "Windows, close every program that has it open. Then run: yardload publish "
                "{yard}",
                results=yard.results,
                cause=error.strerror,
                yard=yard.root,
            )
        ) from error
