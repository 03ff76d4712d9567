"""A folder of out/, in which people also work: they open its files, edit them and add their own."""

import hashlib
import json
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from yardload.tasks.common.messages import Message
from yardload.tasks.common.sharing import ownership_advice
from yardload.tasks.errors import YardloadError

_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)
_LONGEST_NAME = 50


def safe_names(names: Iterable[str]) -> dict[str, str]:
    """A part of a file name for each name: valid, and unlike the others, on any system.

    A name that had to be changed, or differs from another only in case, ends in a digest.
    """
    plain = {
        name: re.sub(r"[^\w .-]", "_", unicodedata.normalize("NFC", name))[:_LONGEST_NAME]
        for name in names
    }
    uses = Counter(text.upper().casefold() for text in plain.values())

    def safe(name: str, text: str) -> str:
        is_usable = text and text == name.strip(" .") == name and not _DEVICE.match(text)
        if is_usable and uses[text.upper().casefold()] == 1:
            return name
        return f"{re.sub('[ .]', '_', text)}~{hashlib.sha256(name.encode()).hexdigest()[:8]}"

    return {name: safe(name, text) for name, text in plain.items()}


class Folder:
    """Replaces and removes only what it wrote. What a person has edited is moved to edited/."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.failures: list[str] = []
        self._record = path / ".written.json"
        self._draft = path / ".draft"
        try:
            self._digests: dict[str, str] = dict(json.loads(self._record.read_bytes()))
        except (OSError, TypeError, ValueError):
            self._digests = {}

    def write(self, name: str, write_to: Callable[[Path], object]) -> None:
        """Swap in a whole new file, unless it says what the last one said."""
        with self._noting_failure(name):
            write_to(self._draft)
            digest = _digest(self._draft)
            if digest != self._digests.get(name) or not (self.path / name).exists():
                self._set_aside_if_edited(name, digest)
                self._draft.replace(self.path / name)
                self._digests[name] = digest

    def keep_only(self, names: Collection[str]) -> None:
        for file in sorted(self.path.iterdir()):
            if file.name in self._digests and file.name not in names:
                with self._noting_failure(file.name):
                    self._set_aside_if_edited(file.name)
                    file.unlink(missing_ok=True)
                    del self._digests[file.name]

    def close(self) -> None:
        with self._noting_failure(self._record.name):
            self._draft.write_text(json.dumps(self._digests), encoding="utf-8")
            self._draft.replace(self._record)

    def _set_aside_if_edited(self, name: str, new_digest: str | None = None) -> None:
        file = self.path / name
        if file.is_file() and _digest(file) not in (self._digests.get(name), new_digest):
            saved = datetime.fromtimestamp(file.stat().st_mtime).astimezone()
            (self.path / "edited").mkdir(exist_ok=True)
            file.replace(self.path / "edited" / f"{file.stem}_{saved:%Y%m%d-%H%M%S}{file.suffix}")

    @contextmanager
    def _noting_failure(self, name: str) -> Iterator[None]:
        """One file that is open in Excel does not keep the others from being written."""
        try:
            yield
        except OSError as error:
            self.failures.append(f"{self.path / name} ({error.strerror or error})")
        finally:
            self._draft.unlink(missing_ok=True)


@contextmanager
def open_folder(path: Path) -> Iterator[Folder]:
    """Writers take turns. Read the results inside, so that the last to write has the newest."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        with FileLock(path / ".lock"):
            folder = Folder(path)
            try:
                yield folder
            finally:
                folder.close()
        failures = folder.failures
    except OSError as error:
        failures = [f"{path} ({error.strerror or error})"]
    if failures:
        advice = ownership_advice(path / ".lock") or Message("If a file is open in Excel, close it")
        raise YardloadError(
            Message(
                "The plan is stored, but these could not be written: {files}. {advice}. "
                "The next change or run writes the files again, "
                "and so does downloading one from the desk.",
                files="; ".join(failures),
                advice=advice,
            )
        )


def is_being_written(path: Path) -> bool:
    if not path.exists():
        return False
    with suppress(Timeout), FileLock(path / ".lock", blocking=False):
        return False
    return True


def _digest(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
