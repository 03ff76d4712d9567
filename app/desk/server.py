"""Starting and stopping the desk."""

import signal
import socket
from collections.abc import Callable
from contextlib import suppress

from yardload.app.desk.access import Access, Gate
from yardload.app.desk.desk import Desk
from yardload.app.serving import address_of, listen, taking_replies
from yardload.tasks.yard import Yard


def serve(yard: Yard, access: Access, host: str, port: int, ready: Callable[[str], None]) -> None:
    """Serve until Ctrl-C or SIGTERM. `ready` is told the address."""
    with listen("desk", host, port) as listener:
        desk = Desk(yard, access)
        # Uvicorn stops on either signal and then raises it again, which is caught here.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt), taking_replies(desk.root):
            _run(desk, listener, lambda: ready(address_of(listener)))
        desk.finish()


def _run(desk: Desk, listener: socket.socket, ready: Callable[[], None]) -> None:
    # Only now, so that a port in use is reported at once.
    import uvicorn

    from yardload.app.desk.routes import build_app

    config = uvicorn.Config(
        Gate(build_app(desk), desk.access),
        log_level="warning",
        ws="wsproto",
        ws_per_message_deflate=False,
        proxy_headers=False,
        timeout_graceful_shutdown=10,
    )
    ready()
    uvicorn.Server(config).run([listener])
