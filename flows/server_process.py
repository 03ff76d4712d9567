"""The process of our own Prefect server. It prints its port, and lives until its stdin closes.

The system closes that pipe however the parent ends, so the server is never left behind.
"""

import os
import socket
import sys
from threading import Thread

import uvicorn

from yardload.tasks.common.garbage import few_collections


@few_collections()
def serve(port: int) -> None:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        sys.exit(f"port {port} cannot be used ({error.strerror})")
    print(listener.getsockname()[1], flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # nobody reads the pipe from here on

    config = uvicorn.Config(
        "prefect.server.api.server:create_app",
        factory=True,
        lifespan="on",
        log_level="warning",
        timeout_graceful_shutdown=5,
    )
    server = uvicorn.Server(config)
    Thread(target=_stop_with_parent, args=[server], daemon=True).start()
    server.run([listener])
    os._exit(0 if server.started else 1)  # unloading Prefect takes a second, and saves nothing


def _stop_with_parent(server: uvicorn.Server) -> None:
    os.read(sys.stdin.fileno(), 1)
    server.should_exit = True
    if not server.config.loaded:  # still importing: there is no migration yet to let finish
        os._exit(0)


if __name__ == "__main__":
    serve(int(sys.argv[1]))
