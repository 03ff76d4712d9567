"""Telling whoever is watching what a long job is doing, also from inside a flow."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_watcher: ContextVar[Callable[[str], None] | None] = ContextVar("watcher", default=None)


def announce(doing: str) -> None:
    if watcher := _watcher.get():
        watcher(doing)


@contextmanager
def watched_by(watcher: Callable[[str], None]) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
