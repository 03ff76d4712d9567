"""A webhook on loopback that keeps what is posted to it."""

import json
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.posts.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        refusals = self.server.refusals
        self.send_response(refusals.pop(0) if refusals else self.server.status)
        self.send_header("Retry-After", "0")
        self.end_headers()

    def log_message(self, *_):
        pass


@contextmanager
def listening(status=200, *, refusals=(), tls=None):
    """Yields a server with `url` and `posts`. Its first answers are the `refusals`."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.status, server.refusals, server.posts = status, list(refusals), []
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}/hooks/s3cret"
        Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
