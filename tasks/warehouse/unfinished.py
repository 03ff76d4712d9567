"""Notes of work that has been begun and must be finished, even if its process is killed.

Each is an empty file in the yard's folder .unfinished, made before the commit that calls for the
work and removed when the work is done. Doing that work twice does no harm.

    results             results.duckdb may be behind the warehouse
    afresh              it is of another warehouse, so none of its rows may be kept
    results_DATE        once it is published, the files in out/DATE will be behind it
    files_DATE_TOKEN    they are behind it; each change leaves a note of its own
    restore/            a checked backup, whose files have yet to be put in place

`yardload.tasks.publish.finishing` acts on them.
"""

import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from uuid import uuid4

from yardload.tasks.warehouse.files import flush, flush_names, log_of
from yardload.tasks.yard import SETTINGS_FILE, Yard

FOLDER = ".unfinished"


def has_unfinished_work(root: Path) -> bool:
    return any((root / FOLDER).glob("*"))


def note_unpublished(yard: Yard, folders: Iterable[date] = ()) -> None:
    """Call it under the yard's lock, before a commit that outdates these nights' folders."""
    _note(yard, "results", *(f"results_{night}" for night in folders))


def is_unpublished(yard: Yard) -> bool:
    return bool(_notes(yard, "results") or _notes(yard, "restore"))


def needs_new_results(yard: Yard) -> bool:
    return bool(_notes(yard, "afresh"))


def note_published(yard: Yard, nights: Collection[date]) -> None:
    """`nights` are all that have been run. One that was killed before its commit has no files,
    nor has one that a restore has taken back."""
    for note in _notes(yard, "*_*"):
        if _night_of(note) not in nights:
            note.unlink(missing_ok=True)
        elif note.name.startswith("results"):
            note.rename(note.with_name(f"files_{_night_of(note)}_{uuid4().hex}"))
    _remove(_notes(yard, "afresh") + _notes(yard, "results"))


def outdated_folders(yard: Yard) -> list[date]:
    """The nights whose files in out/ are behind the published results."""
    return sorted({_night_of(note) for note in _notes(yard, "files_*")})


@contextmanager
def updating_folder(yard: Yard, night: date) -> Iterator[None]:
    """Open the results inside. A change that is published meanwhile keeps its note."""
    notes = _notes(yard, f"files_{night}_*")
    yield
    _remove(notes)


def note_restore(yard: Yard, unpacked: Path) -> None:
    """Take over the folder of a checked backup. From here on, the restore will happen."""
    for file in unpacked.iterdir():
        flush(file)
    _note(yard)
    unpacked.rename(yard.root / FOLDER / "restore")
    flush_names(yard.root / FOLDER)


def finish_restore(yard: Yard) -> None:
    """Put a noted backup in place, if there is one. Call it under the yard's lock."""
    for folder in _notes(yard, "restore"):
        _note(yard, "afresh", "results")
        if (folder / SETTINGS_FILE).exists():
            (folder / SETTINGS_FILE).replace(yard.root / SETTINGS_FILE)
        if (folder / yard.warehouse.name).exists():
            log_of(yard.warehouse).unlink(missing_ok=True)
            (folder / yard.warehouse.name).replace(yard.warehouse)
        flush_names(yard.root)
        shutil.rmtree(folder)


def _note(yard: Yard, *names: str) -> None:
    folder = yard.root / FOLDER
    folder.mkdir(exist_ok=True)
    for name in names:
        if not (folder / name).exists():
            (folder / name).touch()
    flush_names(folder)


def _notes(yard: Yard, pattern: str) -> list[Path]:
    return list((yard.root / FOLDER).glob(pattern))


def _night_of(note: Path) -> date:
    return date.fromisoformat(note.name.split("_")[1])


def _remove(notes: list[Path]) -> None:
    for note in notes:
        note.unlink(missing_ok=True)
