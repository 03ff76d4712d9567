"""One writer a yard, across the schedule, backfills, the command line and the desk."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from yardload.tasks.common.announcing import announce
from yardload.tasks.common.messages import Message
from yardload.tasks.errors import YardBusyError
from yardload.tasks.warehouse.unfinished import finish_restore
from yardload.tasks.yard import Yard


@contextmanager
def yard_lock(yard: Yard, purpose: str, *, waits: bool = True) -> Iterator[None]:
    """Hold the yard. The system frees the lock when its holder dies, so it is never stale."""
    lock, note = FileLock(yard.root / ".lock"), yard.root / ".lock-holder"
    _acquire(lock, note, yard, yard.settings.lock_wait_seconds if waits else 0)
    try:
        since = datetime.now().astimezone().isoformat(" ", "seconds")
        with suppress(OSError):  # the note is a courtesy; a full disk is reported where it hurts
            note.write_text(f"{purpose} (process {os.getpid()}, since {since})", encoding="utf-8")
        finish_restore(yard)  # so that nobody works on a warehouse that is about to be replaced
        yield
    finally:
        with suppress(OSError):
            note.unlink()
        lock.release()


def is_busy(yard: Yard) -> bool:
    with suppress(Timeout), FileLock(yard.root / ".lock", blocking=False):
        return False
    return True


def _acquire(lock: BaseFileLock, note: Path, yard: Yard, wait: float) -> None:
    with suppress(Timeout):
        lock.acquire(blocking=False)
        return
    if wait:
        announce(f"Waiting up to {wait:g} s for {_holder(note)}")
    try:
        lock.acquire(timeout=wait)
    except Timeout:
        raise YardBusyError(
            Message(
                "{yard} is busy with {holder}. Waited {wait:g} s (lock_wait_seconds); try "
                "again when it has finished.",
                yard=yard.root,
                holder=_holder(note),
                wait=wait,
            )
        ) from None


def _holder(note: Path) -> str:
    with suppress(OSError):
        if holder := note.read_text(encoding="utf-8", errors="replace"):
            return holder
    return "another process"
