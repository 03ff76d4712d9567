"""Importing and compiling while DuckDB and Polars work, which need no interpreter lock."""

import sys
from collections.abc import Callable
from contextlib import suppress
from threading import Thread

# The main thread gives up the lock for every query. At Python's usual 5 ms, it would mostly wait.
_SWITCH_SECONDS = 0.0002


def preload(load: Callable[[], object]) -> Callable[[], None]:
    """Start `load`. Call what this returns before importing anything of the same libraries."""

    def run() -> None:
        usual = sys.getswitchinterval()
        sys.setswitchinterval(_SWITCH_SECONDS)
        with suppress(Exception):  # it is raised again where what it loads is needed
            load()
        sys.setswitchinterval(usual)

    thread = Thread(target=run, name="yardload-preload")
    thread.start()
    return thread.join
