"""Opening the warehouse, or a throwaway copy of it."""

import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from yardload.tasks.common.announcing import announce
from yardload.tasks.errors import UsageError
from yardload.tasks.warehouse import migrations
from yardload.tasks.warehouse.archives import new_archive_name, write_archive
from yardload.tasks.warehouse.faults import plain_faults
from yardload.tasks.warehouse.files import draft_of, log_of
from yardload.tasks.warehouse.lock import yard_lock
from yardload.tasks.yard import Yard

# Memory databases that are free to attach a file. By process, since a fork cannot use its parent's.
_idle: dict[int, list[DuckDBPyConnection]] = defaultdict(list)


def connect(path: Path | None = None) -> DuckDBPyConnection:
    """A connection that fetches nothing from the network; to a new memory database by default."""
    db = duckdb.connect(path or ":memory:", config={"autoinstall_known_extensions": False})
    db.execute("set enable_progress_bar = false")
    return db


@contextmanager
def attached(
    path: Path, name: str, options: str, *, alone: bool = False
) -> Iterator[DuckDBPyConnection]:
    """A connection whose database in use is the file as it is now.

    Connecting by path would hand back a file that this process opened earlier. It would also start
    a new DuckDB, which takes as long as twenty queries; so one is kept for the next call, unless
    it is wanted `alone`, for SQL that may leave something behind.
    """
    idle = _idle[os.getpid()]
    try:
        host = idle.pop()
    except IndexError:
        host = connect()
    try:
        host.execute(f"attach {literal(path)} as {name} ({options})")
        with host.cursor() as db:
            db.execute(f"use {name}; set enable_progress_bar = false")
            yield db
        if not alone:
            host.execute(f"detach {name}")
    except BaseException:
        host.close()
        raise
    if alone:
        host.close()
    else:
        idle.append(host)


def empty_warehouse() -> DuckDBPyConnection:
    """A warehouse in memory, with every table and no rows."""
    db = connect()
    migrations.migrate(db)
    return db


def literal(text: object) -> str:
    """`text` as a SQL string, for the few statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def roll_back(db: DuckDBPyConnection) -> None:
    """Never fails, which would hide the error that led here. A failed commit has rolled back."""
    with suppress(duckdb.Error):
        db.rollback()


@contextmanager
def transaction(db: DuckDBPyConnection) -> Iterator[None]:
    db.begin()
    try:
        yield
    except BaseException:
        roll_back(db)
        raise
    db.commit()


@contextmanager
def open_warehouse(yard: Yard, purpose: str, *, waits: bool = True) -> Iterator[DuckDBPyConnection]:
    """The warehouse in today's format, under the yard's lock. Those who wait see `purpose`."""
    with yard_lock(yard, purpose, waits=waits), warehouse_faults(yard):
        if not yard.warehouse.exists():
            if yard.results.exists():  # the last copy of the decisions, which publishing replaces
                raise UsageError(
                    f"{yard.warehouse} is missing, though the yard has results. Put a backup back "
                    f"(yardload restore), or move {yard.results} away to start afresh."
                )
            _create(yard.warehouse)
        opened = partial(attached, yard.warehouse, "warehouse", "read_write")
        with opened() as db:
            found = migrations.format_version(db)
            if found == migrations.FORMAT_VERSION:
                yield db
                return
        if 0 < found < migrations.FORMAT_VERSION:
            archive = write_archive(yard, new_archive_name(yard.backups, f"format-{found}"))
            announce(f"Upgrading the warehouse from format {found}; it is backed up in {archive}")
        with opened() as db:
            migrations.migrate(db)
            yield db


def sandbox(yard: Yard, purpose: str) -> DuckDBPyConnection:
    """A copy of the warehouse in memory, with no studies. The yard is locked while it is copied."""
    db = connect()
    if yard.warehouse.exists():
        with yard_lock(yard, purpose), warehouse_faults(yard):
            try:
                _copy_live_rows(yard.warehouse, db)
            except BaseException:
                db.close()
                raise
    migrations.migrate(db)
    return db


def warehouse_faults(yard: Yard) -> AbstractContextManager[None]:
    return plain_faults(yard.warehouse, f"Put a backup back: yardload restore {yard.root} BACKUP")


def _create(path: Path) -> None:
    """As a draft, since a file cut short by a full disk would pass for a damaged warehouse."""
    with draft_of(path) as draft:
        with attached(draft, "draft", "read_write"):
            pass
        log_of(path).unlink(missing_ok=True)
        draft.replace(path)


def _copy_live_rows(warehouse: Path, db: DuckDBPyConnection) -> None:
    # Read-only still replays the log of a writer that was killed, in memory.
    db.execute(f"attach {literal(warehouse)} as live (read_only)")
    db.execute("copy from database live to memory (schema)")
    tables = db.execute(
        "select schema_name || '.' || table_name from duckdb_tables()"
        " where database_name = 'live' and schema_name != 'study'"
    ).fetchall()
    for (table,) in tables:
        db.execute(f"insert into memory.{table} from live.{table}")
    db.execute("detach live")
