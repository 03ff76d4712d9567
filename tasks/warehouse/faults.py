"""DuckDB's words for a full disk, a damaged file or a file in use, turned into plain errors."""

import ctypes
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from yardload.tasks.common.sharing import ownership_advice
from yardload.tasks.errors import YardBusyError, YardloadError

# DuckDB's exception classes do not tell these apart: a bad checksum is a bare duckdb.Error, and a
# full disk at commit a TransactionException.
_DAMAGED = re.compile(
    "Corrupt database|not a valid DuckDB|Could not read enough bytes|Serialization Error"
    "|Failure while replaying WAL|WAL does not match"
)
_IN_USE = re.compile("Could not set lock|File is already open in")
_SHARING_VIOLATIONS = (32, 33)  # Windows' error numbers
_DISK = re.compile("IO Error|Could not (write|read|fsync|truncate)")


class DiskError(YardloadError):
    """A file could not be read or written. It may well work later."""


class DamagedError(YardloadError):
    """A database file is not what was written."""


@contextmanager
def plain_faults(path: Path, if_damaged: str) -> Iterator[None]:
    """Report what goes wrong with the database at `path`. A fault in the SQL passes as it is."""
    try:
        yield
    except duckdb.Error as error:
        said = str(error).partition("\n")[0]
        if _DAMAGED.search(said):
            raise DamagedError(f"{path} is damaged. {if_damaged}\n({said})") from error
        if _is_in_use(str(error)):
            raise YardBusyError(
                f"{path} is open in another program; close it there.\n({said})"
            ) from error
        if _DISK.search(said):
            is_denied = "Permission denied" in said
            advice = (is_denied and ownership_advice(path)) or (
                "Check the disk's free space and the folder's permissions."
            )
            raise DiskError(f"A file could not be read or written. {advice}\n({said})") from error
        raise
    except RuntimeError as error:
        if str(error) == "Query interrupted":  # how Ctrl-C comes out of a running query
            raise KeyboardInterrupt from error
        raise


def _is_in_use(message: str) -> bool:
    """DuckDB passes on Windows' words, in the user's language, so look up those of the numbers."""
    words_for = getattr(ctypes, "FormatError", None)
    phrases = [words_for(number).strip(". ") for number in _SHARING_VIOLATIONS] if words_for else []
    return bool(_IN_USE.search(message)) or any(phrase in message for phrase in phrases)
