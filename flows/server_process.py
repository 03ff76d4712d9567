"""The process of our own Prefect server.

It imports Prefect, and touches nothing until a line on its stdin names its log. It then prints its
port, and lives until its stdin closes. The system closes that pipe however the parent ends, so the
server is never left behind.
"""

import gc
import json
import os
import socket
import sqlite3
import sys
from contextlib import closing
from importlib.resources import files
from pathlib import Path
from queue import SimpleQueue
from threading import Thread

import uvicorn

from yardload.tasks.common.garbage import few_collections


@few_collections()
def serve(port: int) -> None:
    config = uvicorn.Config(
        "prefect.server.api.server:create_app",
        factory=True,
        lifespan="on",
        log_level="warning",
        timeout_graceful_shutdown=5,
    )
    server = uvicorn.Server(config)
    logs: SimpleQueue[str] = SimpleQueue()
    Thread(target=_follow_parent, args=[server, logs], daemon=True).start()
    to_parent = os.dup(sys.stdout.fileno())
    _print_to(os.devnull)
    import prefect.server.api.server  # noqa: F401

    gc.freeze()
    _print_to(logs.get())
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        sys.exit(f"port {port} cannot be used ({error.strerror})")
    os.write(to_parent, b"%d\n" % listener.getsockname()[1])
    _begin_records()
    server.run([listener])
    os._exit(0 if server.started else 1)  # unloading Prefect takes a second, and saves nothing


def create_records(path: Path) -> None:
    """Write an empty database as Prefect's first hundred migrations would, in seconds less.

    The server goes on from there with any that are newer.
    """
    draft = path.with_name(f".draft-{path.name}")
    for leftover in (draft, path.with_name(f"{path.name}-wal")):
        leftover.unlink(missing_ok=True)
    with closing(sqlite3.connect(draft)) as records:
        records.executescript(files(__package__).joinpath("prefect_records.sql").read_text("utf-8"))
    draft.replace(path)


def _begin_records() -> None:
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    records, url = settings.home / "prefect.db", settings.server.database.connection_url
    is_the_usual = url and url.get_secret_value().endswith(f"{settings.home}/prefect.db")
    if is_the_usual and not records.exists():
        create_records(records)


def _print_to(path: str) -> None:
    with Path(path).open("wb") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())


def _follow_parent(server: uvicorn.Server, logs: SimpleQueue[str]) -> None:
    # Unbuffered, or the interpreter could not end while this thread waits.
    with open(sys.stdin.fileno(), "rb", buffering=0) as parent:  # noqa: PTH123
        if line := parent.readline():
            logs.put(json.loads(line))
            parent.read(1)
    server.should_exit = True
    if not server.config.loaded:  # still importing: there is no migration yet to let finish
        os._exit(0)


if __name__ == "__main__":
    serve(int(sys.argv[1]))
