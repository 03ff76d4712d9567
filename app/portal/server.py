"""The portal's one address, /s/SECRET, and starting and stopping it."""

import asyncio
import logging
import signal
from collections.abc import Callable
from contextlib import suppress

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from yardload.app.portal.limits import RefusedError
from yardload.app.portal.page import ShopPages, refusal_page
from yardload.app.portal.view import words_in
from yardload.app.serving import address_of, listen, taking_replies
from yardload.tasks.errors import YardloadError
from yardload.tasks.exchange.links import shop_of
from yardload.tasks.yard import Yard

_MOST_CONNECTIONS = 200
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:; "
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
    # Not no-store, with which a phone forgets the ticks when one goes back from a refusal.
    "Cache-Control": "private, no-cache",
}


def serve(yard: Yard, host: str, port: int, ready: Callable[[str], None]) -> None:
    """Serve until Ctrl-C or SIGTERM. `ready` is told the address."""
    config = uvicorn.Config(
        build_app(yard),
        log_level="warning",
        access_log=False,  # it would hold the links
        ws="none",
        proxy_headers=False,
        server_header=False,
        limit_concurrency=_MOST_CONNECTIONS,
        timeout_graceful_shutdown=10,
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with listen("portal", host, port) as listener, suppress(KeyboardInterrupt):
        ready(address_of(listener))
        with taking_replies(yard.root):
            uvicorn.Server(config).run([listener])


def build_app(yard: Yard) -> Starlette:
    pages, say = ShopPages(yard), words_in(yard.settings.report.language)

    async def respond(request: Request) -> Response:
        try:
            secret = request.path_params["path"].removeprefix("s/")
            if (shop := await asyncio.to_thread(shop_of, yard, secret)) is None:
                pages.allowances.spend("bad_link")
                raise RefusedError(404, "link")
            response = await pages.respond(request, shop)
        except RefusedError as refusal:
            response = refusal_page(refusal, say)
        except (YardloadError, OSError) as error:  # its text names the yard's files
            logging.getLogger(__name__).warning("A shop was turned away: %s", error)
            response = refusal_page(RefusedError(503, "fault"), say)
        response.headers.update(_HEADERS)
        return response

    return Starlette(
        routes=[Route("/{path:path}", respond, methods=["GET", "POST"])],
        middleware=[Middleware(GZipMiddleware, compresslevel=5)],
    )
