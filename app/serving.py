"""What the desk's server and the portal's share."""

import errno
import logging
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Thread

from yardload.api import Planner, YardBusyError
from yardload.tasks.errors import NoPlanError, UsageError

LOOK_EVERY_SECONDS = 5


def listen(what: str, host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise UsageError(
                f"Port {port} is in use, perhaps by another {what}. Choose another with --port."
            ) from None
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise UsageError(f"The {what} cannot listen on {host}, port {port}: {cause}.") from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if host in ("0.0.0.0", "::"):
        host = socket.gethostname()
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


@contextmanager
def taking_replies(root: Path) -> Iterator[None]:
    """Meanwhile, let the shops' replies count as they come, or as soon as the yard is free."""
    stopped = Event()

    def keep_taking() -> None:
        last_fault = ""
        while not stopped.wait(LOOK_EVERY_SECONDS):
            try:
                Planner(root, write_files=False).take_replies(waits=False)
            except (YardBusyError, NoPlanError):
                pass
            except Exception as error:  # the replies go on waiting, and so must this
                if str(error) != last_fault:
                    logging.getLogger(__name__).warning("The replies wait: %s", error)
                last_fault = str(error)

    taker = Thread(target=keep_taking, name="replies", daemon=True)
    taker.start()
    try:
        yield
    finally:
        stopped.set()
        taker.join()
