"""What ties a night's process to the `yardload schedule` that started it."""

import multiprocessing
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread

_STOP_NOTE = "YARDLOAD_STOP_NOTE"  # names a file, which is there once the scheduler is stopping


@contextmanager
def scheduling() -> Iterator[None]:
    """Tie the nights that are started inside to this process."""
    with TemporaryDirectory(prefix="yardload-") as folder:
        os.environ[_STOP_NOTE] = str(Path(folder, "stopping"))
        try:
            yield
        finally:
            del os.environ[_STOP_NOTE]


def note_stopping() -> None:
    Path(os.environ[_STOP_NOTE]).touch()


def is_stopping() -> bool:
    """Whether a night that ends early was meant to. How it ends depends on where it was."""
    return _STOP_NOTE in os.environ and Path(os.environ[_STOP_NOTE]).exists()


def end_with_scheduler() -> None:
    """In a night's process: end at once if the scheduler is killed. The night is then undone."""
    scheduler = multiprocessing.parent_process()
    if scheduler and _STOP_NOTE in os.environ:

        def follow() -> None:
            scheduler.join()
            os._exit(1)

        Thread(target=follow, daemon=True).start()
