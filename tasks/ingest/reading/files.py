"""The files in the inbox: finding them, waiting for copies, remembering what was read."""

import hashlib
import json
import os
import signal
import sys
import time
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.messages import Message
from yardload.tasks.ingest import limits
from yardload.tasks.ingest.problems import UnreadableError
from yardload.tasks.ingest.reading.readings import Reading
from yardload.tasks.ingest.values.text import natural
from yardload.tasks.settings.sources import Source
from yardload.tasks.warehouse.tables import as_table, select

_LEFTOVERS = (".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".bak", ".swp", "~")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "__macosx")
_NOT_STORED = ("path", "listed_at", "source", "fault", "received_on")
_PATIENCE_SECONDS = 10
# A file that is open but has not changed for this long is in somebody's editor, not in transit.
_STALLED_COPY_SECONDS = 60


@dataclass
class InboxFile:
    """A file, and its row in input_files."""

    path: Path
    file: str
    stamp: str
    listed_at: float = field(default_factory=time.time)
    source: Source | None = None  # if the file holds the rows of a query
    fault: UnreadableError | None = None  # why that query gave none tonight
    digest: str = ""
    precedence: int = 0
    name_precedence: int = 0
    received_on: date | None = None  # the night that first read this content, if an earlier one
    read_with: str | None = None
    understood: dict[str, Any] = field(default_factory=dict)

    def was_taken_whole(self, title: str) -> bool:
        """Whether an earlier run read this table of this very content, and left nothing undone."""
        readings = [each for each in _readings(self.understood) if each.file == title]
        return bool(readings) and all(r.rows is not None and not r.question for r in readings)


@dataclass(frozen=True)
class ListOfItems:
    file: str
    precedence: int
    layout: str
    sheet: str


def _readings(understood: dict[str, Any]) -> list[Reading]:
    return [Reading.from_stored(reading) for reading in understood.get("readings", ())]


def list_files(inbox: Path) -> list[InboxFile]:
    """Those in sub-folders too, in natural order, without lock files and partial downloads."""
    files = [InboxFile(p, _shown(p.relative_to(inbox)), stamp_of(p)) for p in _walk(inbox, set())]
    return sorted(
        files, key=lambda f: (natural(str(PurePosixPath(f.file).with_suffix(""))), f.file)
    )


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    if not folder.is_dir() or folder.resolve() in seen:
        return
    seen.add(folder.resolve())
    for path in folder.iterdir():
        name = path.name.lower()
        if not (name.startswith((".", "~")) or name.endswith(_LEFTOVERS) or name in _SYSTEM_FILES):
            yield from _walk(path, seen) if path.is_dir() else [path]


def _shown(path: Path) -> str:
    """The name as text, even if it was written in a Windows code page."""
    raw = os.fsencode(path.as_posix())
    for encoding in ("utf-8", "cp949"):
        with suppress(UnicodeDecodeError):
            return unicodedata.normalize("NFC", raw.decode(encoding))
    return raw.decode("latin-1")


def stamp_of(path: Path) -> str:
    """Changes whenever the file does."""
    try:
        facts = path.stat()
    except OSError:  # whoever goes on to read it reports why
        return ""
    return f"{facts.st_size} {facts.st_mtime_ns} {facts.st_ctime_ns}"


def settled_stamp(file: InboxFile, settle_seconds: float) -> str:
    """The stamp, once the file has stopped changing."""
    give_up = time.monotonic() + settle_seconds + _PATIENCE_SECONDS
    stamp, seen_at = file.stamp, file.listed_at
    while True:
        if stamp != (latest := stamp_of(file.path)):
            stamp, seen_at = latest, time.time()
        facts = file.path.stat()
        # A file server's clock may be ahead of this machine's.
        age = time.time() - min(max(facts.st_mtime, facts.st_ctime), seen_at)
        if age >= settle_seconds and not (
            age < _STALLED_COPY_SECONDS and _is_open_for_writing(file.path)
        ):
            return stamp
        if time.monotonic() > give_up:
            raise still_being_written()
        time.sleep(0.05)


def still_being_written() -> UnreadableError:
    return UnreadableError(
        Message("the file is still being written"), Message("run again when it is complete")
    )


class Ledger:
    """What input_files remembers, so that an unchanged file is neither read nor applied again."""

    def __init__(self, db: DuckDBPyConnection, settle_seconds: float) -> None:
        entries = select(db, "select * from input_files order by entry").rows(named=True)
        self._latest = {entry["file"]: entry for entry in entries}
        self._precedences = {entry["digest"]: entry["precedence"] for entry in entries}
        self._last = max((entry["precedence"] for entry in entries), default=0)
        self._entries, self._settle_seconds = entries, settle_seconds
        self.is_first_night = not entries

    @cached_property
    def _tables_ever(self) -> list[tuple[dict[str, Any], Reading]]:
        return [
            (entry, reading)
            for entry in self._entries
            for reading in _readings(json.loads(entry["understood"]))
            if reading.rows is not None and reading.columns
        ]

    @cached_property
    def used_layouts(self) -> set[str]:
        """The codes of those from which rows were taken without a doubt about the layout."""
        readings = (reading for _, reading in self._tables_ever if reading.rows)
        return {each.layout_code for each in readings if each.question != each.layout_code}

    @cached_property
    def doubted_layouts(self) -> set[str]:
        """Their question stays open, although the file that raised it may be gone."""
        return {r.question for _, r in self._tables_ever if r.question == r.layout_code}

    @cached_property
    def lists_of_items(self) -> list[ListOfItems]:
        return [
            ListOfItems(entry["file"], entry["precedence"], reading.layout_code, reading.sheet)
            for entry, reading in self._tables_ever
            if reading.kind == "items"
        ]

    def identify(self, file: InboxFile) -> None:
        """Fill in the file's digest and precedence, and what is remembered of it."""
        if not file.path.is_file():
            raise UnreadableError(
                Message("this is a broken link or no file"), Message("mend or remove it")
            )
        limits.check_bytes(file.path.stat().st_size)
        known = self._latest.get(file.file)
        if known and known["stamp"] == stamp_of(file.path):
            file.stamp, file.digest = known["stamp"], known["digest"]
        else:
            file.stamp = settled_stamp(file, self._settle_seconds)
            with file.path.open("rb") as content:
                file.digest = hashlib.file_digest(content, "sha256").hexdigest()
        if known and known["digest"] == file.digest:
            file.precedence, file.read_with = known["precedence"], known["read_with"]
            file.received_on = known["read_on"]
            file.understood = json.loads(known["understood"])
        elif not known and file.digest in self._precedences:  # moved or copied, so no newer
            file.precedence = self._precedences[file.digest]
        else:
            file.precedence = self._last = self._last + 1
        file.name_precedence = known["name_precedence"] if known else file.precedence

    def readings_of_gone(self, present: list[InboxFile]) -> list[Reading]:
        """How the files that have since been removed were read."""
        gone = self._latest.keys() - {file.file for file in present}
        understood = (json.loads(self._latest[file]["understood"]) for file in gone)
        return [reading for each in understood for reading in _readings(each)]

    def record(self, db: DuckDBPyConnection, files: list[InboxFile], night: date) -> None:
        entries = [
            {name: value for name, value in vars(file).items() if name not in _NOT_STORED}
            | {"understood": json.dumps(file.understood)}
            for file in files
        ]
        changed = [e for e in entries if not e.items() <= self._latest.get(e["file"], {}).items()]
        if changed:
            with as_table(db, "changed_files", pl.DataFrame(changed, infer_schema_length=None)):
                sql.run(db, "ingest/record_files", night=night)


def _is_open_for_writing(path: Path) -> bool:
    """Linux refuses a lease on a file that some process writes to. Elsewhere this is not known."""
    if sys.platform != "linux":
        return False
    import fcntl

    with path.open("rb") as file:
        try:
            # A writer that arrives during the lease raises a signal; this one is harmless.
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        except OSError as error:
            return isinstance(error, BlockingIOError)
    return False
