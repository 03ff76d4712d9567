"""Showing the progress of a flow in the terminal."""

import logging
import os
import signal
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from rich.text import Text

from yardload.app.cli.terminal import errors
from yardload.tasks.common.announcing import announce, watched_by


@contextmanager
def watching(*, direct: bool, verbose: bool) -> Iterator[None]:
    """Show what is announced: on a spinner in a terminal, line by line elsewhere.

    Enter it before importing a flow, because Prefect sets up its logging on import.
    """
    if not verbose:
        # Only the console is hushed; a Prefect server still gets the whole log.
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    began = time.monotonic()
    with errors.status("") as spinner:

        def show(doing: str) -> None:
            spinner.update(Text(doing))
            if verbose or not errors.is_terminal:
                errors.print(f"{time.monotonic() - began:5.1f} s  {doing}")

        with watched_by(show), _showing_warnings(), _plain_ctrl_c(), ExitStack() as stack:
            if not direct:
                announce("Starting Prefect (--direct goes without)")
                from yardload.flows.server import prefect_server

                stack.enter_context(prefect_server())
            yield


class _ToTerminal(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        errors.print(record.getMessage())


@contextmanager
def _showing_warnings() -> Iterator[None]:
    """Yardload's own warnings would be hushed along with Prefect's log."""
    logger, handler = logging.getLogger("yardload"), _ToTerminal()
    logger.addHandler(handler)
    logger.propagate = False
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.propagate = True


@contextmanager
def _plain_ctrl_c() -> Iterator[None]:
    """A library that is interrupted may raise an error of its own, which is no fault to show."""
    pressed = False

    def interrupt(*_: object) -> None:
        nonlocal pressed
        pressed = True
        raise KeyboardInterrupt

    earlier = signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except Exception as error:
        if pressed:
            raise KeyboardInterrupt from error
        raise
    finally:
        signal.signal(signal.SIGINT, earlier)
