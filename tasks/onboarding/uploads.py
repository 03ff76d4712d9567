"""Files that a person hands in. They wait out of the night's sight until they are accepted."""

import re
import secrets
import shutil
import time
import unicodedata
import weakref
from datetime import UTC, datetime
from pathlib import Path

from yardload.tasks.common.messages import Message
from yardload.tasks.errors import UsageError
from yardload.tasks.ingest import limits
from yardload.tasks.ingest.problems import InputError, UnreadableError
from yardload.tasks.ingest.reading.files import InboxFile, list_files
from yardload.tasks.ingest.tables.formats import TABLE_SUFFIXES
from yardload.tasks.warehouse.files import replace
from yardload.tasks.yard import Yard

SUFFIXES = (*TABLE_SUFFIXES, ".pcf", ".eml")
_ABANDONED_SECONDS = 24 * 3600
# What Windows allows in no name, what would hide a file from the night, and Windows' devices.
_UNFIT = re.compile(r'[<>:"/\\|?*\x00-\x1f]|^[.~ ]|^(con|prn|aux|nul|(com|lpt)\d)\.', re.IGNORECASE)


class Uploads:
    """One person's waiting files, in a hidden folder of the inbox."""

    def __init__(self, yard: Yard) -> None:
        self._yard = yard
        self._folder = yard.inbox / f".upload-{secrets.token_hex(8)}"
        weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)  # also at exit

    def place_for(self, name: str, size: int) -> Path:
        """Where a file of this name and size is to be written, if it is taken."""
        name = unicodedata.normalize("NFC", name)
        try:
            limits.check_bytes(size)
        except UnreadableError as error:
            raise InputError(error.as_problem(name)) from None
        if Path(name).suffix.lower() not in SUFFIXES:
            raise UsageError(
                Message("{name} is neither a table nor a PCF; save it as CSV or XLSX.", name=name)
            )
        if _UNFIT.search(name) or len(name.encode()) > 240:
            raise UsageError(
                Message("{name} cannot be the name of a file in the inbox; rename it.", name=name)
            )
        self._remove_abandoned()
        self._folder.mkdir(parents=True, exist_ok=True)
        return self._folder / name

    @property
    def waiting(self) -> list[InboxFile]:
        return list_files(self._folder)

    def with_the_inbox(self) -> list[InboxFile]:
        """The files that a night would find once these are accepted."""
        waiting = {file.file: file for file in self.waiting}
        for file in waiting.values():
            file.listed_at = 0  # it is complete, so nobody need wait for it to settle
        kept = [file for file in list_files(self._yard.inbox) if file.file not in waiting]
        return [*kept, *waiting.values()]

    def replaces(self, name: str) -> bool:
        return (self._yard.inbox / name).exists()

    def accept(self) -> None:
        """Move them into the inbox. A file that one replaces is kept under backups."""
        kept = self._yard.backups / f"inbox-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}"
        for file in self.waiting:
            if self.replaces(file.file):
                kept.mkdir(parents=True, exist_ok=True)
                shutil.copy2(self._yard.inbox / file.file, kept)
            replace(file.path, self._yard.inbox / file.file)
        self.discard()

    def discard(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _remove_abandoned(self) -> None:
        """Those of a desk that was killed."""
        for folder in self._yard.inbox.glob(".upload-*"):
            if time.time() - folder.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(folder, ignore_errors=True)
