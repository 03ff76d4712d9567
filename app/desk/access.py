"""Who may reach the desk. One gate stands before its pages, its downloads and its websocket."""

import hmac
import ipaddress
import re
import secrets
import socket
import time
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlencode

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from yardload.tasks.errors import UsageError
from yardload.tasks.ingest.limits import FILE_BYTES

PASSWORD_VARIABLE = "YARDLOAD_PASSWORD"
SHORTEST_PASSWORD = 8
SESSION_SECONDS = 12 * 3600
LARGEST_REQUEST = FILE_BYTES + 2**20  # an upload, with the names of its files

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d+)?")
_HEADERS = {
    # Vue compiles its templates in the page, hence eval. No other address can be loaded from.
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' data:; "
    "frame-ancestors 'none'; form-action 'self'; base-uri 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def needs_login(host: str, other_names: Sequence[str]) -> bool:
    return not all(map(is_loopback, (host, *other_names)))


@dataclass(frozen=True)
class Session:
    who: str
    ends_at: float


class Access:
    """The names that the desk answers to, its password if it has one, and who is logged in."""

    def __init__(self, host: str, other_names: Sequence[str], password: str | None) -> None:
        if password is None and needs_login(host, other_names):
            raise UsageError(
                "A desk that other computers can reach needs a login. Put its password in the "
                f"environment variable {PASSWORD_VARIABLE}, or start it in a terminal to be asked."
            )
        if password is not None and len(password) < SHORTEST_PASSWORD:
            raise UsageError(f"The desk's password needs at least {SHORTEST_PASSWORD} characters.")
        own_names = () if is_loopback(host) else (host, socket.gethostname())
        self._names = {name.lower() for name in (*own_names, *other_names)}
        self._password = password
        self._sessions: dict[str, Session] = {}
        # Browsers share cookies between ports, so two desks on one computer need two names.
        self.cookie = f"yardload_{secrets.token_hex(4)}"

    @property
    def has_login(self) -> bool:
        return self._password is not None

    def log_in(self, who: str, password: str) -> str | None:
        """The value for the cookie, if the password is right."""
        if not hmac.compare_digest(password.encode(), (self._password or "").encode()):
            return None
        token = secrets.token_urlsafe()
        self._sessions[token] = Session(who, time.time() + SESSION_SECONDS)
        return token

    def log_out(self, token: str) -> None:
        self._sessions.pop(token, None)

    def token(self, request: HTTPConnection) -> str:
        return request.cookies.get(self.cookie, "")

    def who(self, token: str) -> str | None:
        session = self._sessions.get(token)
        return session.who if session and time.time() < session.ends_at else None

    def admits(self, token: str) -> bool:
        return not self.has_login or self.who(token) is not None

    def answers_to(self, request: HTTPConnection) -> bool:
        """A foreign Host means that someone has pointed a name of theirs at this address."""
        host = _HOST.fullmatch(request.headers.get("host", "").lower())
        name = (host[1] or host[2]) if host else ""
        return is_loopback(name) or name in self._names or name == request.scope["server"][0]


class Gate:
    def __init__(self, app: ASGIApp, access: Access) -> None:
        self.app, self._access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message.setdefault("headers", [])
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = None if scope["type"] == "lifespan" else self._refusal(HTTPConnection(scope))
        if refusal and scope["type"] == "websocket":
            await send({"type": "websocket.close"})  # before accepting, this is a 403
        else:
            await (refusal or self.app)(scope, receive, send_with_headers)

    def _refusal(self, request: HTTPConnection) -> Response | None:
        if not self._access.answers_to(request):
            return PlainTextResponse(
                "The desk does not answer to this name; see --allow-host.", 403
            )
        if _is_from_another_site(request):
            return PlainTextResponse(
                "The desk takes no requests from other sites. Type its address in a new tab.", 403
            )
        if int(request.headers.get("content-length", 0)) > LARGEST_REQUEST:
            return PlainTextResponse("An upload may be at most 1 GiB.", 413)
        path, query = request.scope["path"], request.url.query
        if path == "/login" or self._access.admits(self._access.token(request)):
            return None
        if request.scope.get("method") == "GET" and not path.startswith("/_nicegui"):
            wanted = f"{path}?{query}" if query else path
            return RedirectResponse(f"/login?{urlencode({'then': wanted})}", 303)
        return PlainTextResponse("Log in first.", 401)


def _is_from_another_site(request: HTTPConnection) -> bool:
    host = request.headers["host"].lower()
    origin = request.headers.get("origin")
    if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
        return True
    return request.headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
