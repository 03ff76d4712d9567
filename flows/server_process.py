"""The process of our own Prefect server.

It imports Prefect, and touches nothing until a line on its stdin names its log. It then prints its
port, and lives until its stdin closes. The system closes that pipe however the parent ends, so the
server is never left behind.
"""

import json
import os
import socket
import sys
from pathlib import Path
from queue import SimpleQueue
from threading import Thread

import uvicorn

from yardload.tasks.common.processes import collect_garbage_seldom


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

    _print_to(logs.get())
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        sys.exit(f"port {port} cannot be used ({error.strerror})")
    os.write(to_parent, b"%d\n" % listener.getsockname()[1])
    server.run([listener])
    os._exit(0 if server.started else 1)  # unloading Prefect takes a second, and saves nothing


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
    collect_garbage_seldom()
    serve(int(sys.argv[1]))
