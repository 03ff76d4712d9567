"""Importing a heavy library while DuckDB and Polars work, which need no interpreter lock."""

import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from threading import Thread

# The main thread gives up the lock for every query. At Python's usual 5 ms, it would mostly wait.
_SWITCH_SECONDS = 0.0002


def preload(module: str) -> Callable[[], None]:
    """Start importing. Call what this returns before importing anything of the same libraries."""
    if module in sys.modules:
        return lambda: None

    def load() -> None:
        usual = sys.getswitchinterval()
        sys.setswitchinterval(_SWITCH_SECONDS)
        with suppress(Exception):  # it is raised again where the module is needed
            import_module(module)
        sys.setswitchinterval(usual)

    thread = Thread(target=load, name="yardload-preload")
    thread.start()
    return thread.join
