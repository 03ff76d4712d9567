"""Handling database files, so that a crash leaves the old file or the new one and never a part."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION: how Windows refuses a file
# that another program has open.
IN_USE_ON_WINDOWS = (5, 32, 33)
IN_USE_SECONDS = 20.0  # writing a large night's workbooks reads the results for this long


def log_of(database: Path) -> Path:
    """DuckDB's write-ahead log: what was committed but is not yet in the file itself."""
    return database.with_name(f"{database.name}.wal")


def remove_database(database: Path) -> None:
    with suppress(FileNotFoundError):
        _make_writable(database)
        database.unlink()
    log_of(database).unlink(missing_ok=True)


@contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """A free name beside `path`. Whatever is still under it at the end is removed."""
    draft = path.with_name(f".draft-{path.name}")
    remove_database(draft)  # left by a process that was killed
    try:
        yield draft
    finally:
        remove_database(draft)


def replace(draft: Path, path: Path) -> None:
    """Rename `draft` to `path`. Windows does that only once every reader has let go of it."""
    deadline = time.monotonic() + IN_USE_SECONDS
    while True:
        try:
            with suppress(FileNotFoundError):
                _make_writable(path)
            draft.replace(path)
            return
        except OSError as error:
            is_in_use = getattr(error, "winerror", None) in IN_USE_ON_WINDOWS
            if not is_in_use or time.monotonic() > deadline:
                raise
        time.sleep(0.1)


def flush(path: Path) -> None:
    """Force a file onto the disk, so that a power cut after its renaming does not empty it."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def flush_names(folder: Path) -> None:
    """Force a folder's list of files onto the disk. Windows has no such call."""
    if sys.platform != "win32":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _make_writable(path: Path) -> None:
    """Windows neither deletes nor replaces a read-only file."""
    if sys.platform == "win32":
        path.chmod(0o644)
