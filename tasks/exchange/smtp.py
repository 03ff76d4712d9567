"""Handing a mail to the yard's server, and knowing whether it has been taken."""

import ipaddress
import os
import smtplib
import ssl
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from email.message import EmailMessage
from email.utils import parseaddr
from urllib.parse import unquote, urlsplit

from yardload.tasks.common.messages import Message
from yardload.tasks.settings.exchange import PASSWORD_VARIABLE, Mail

_PORTS = {"smtp": 25, "smtps": 465}


class NotSentError(Exception):
    """The server has certainly not taken the mail."""


class NoServerError(NotSentError):
    """Nor would it take any other."""


class UnknownFateError(Exception):
    """The server fell silent once it had been given the mail."""


def deliver(
    settings: Mail, message: EmailMessage, recipients: list[str], handing_over: Callable[[], object]
) -> str:
    """Returns what the server said of the recipients whom it refused, if it took others."""
    with _session(settings) as server:
        try:
            code, said = server.mail(parseaddr(settings.sender)[1])
            if code != 250:
                raise NotSentError(_answer(code, said))
            answers = {address: server.rcpt(address) for address in recipients}
        except OSError as error:
            raise NotSentError(_cause(error)) from error
        refused = [f"{to}: {_answer(*said)}" for to, said in answers.items() if said[0] >= 300]
        if len(refused) == len(recipients):
            raise NotSentError("; ".join(refused))
        handing_over()
        try:
            code, said = server.data(message.as_bytes())
        except smtplib.SMTPDataError as error:
            raise NotSentError(_cause(error)) from error
        except OSError as error:
            raise UnknownFateError(_cause(error)) from error
        if code != 250:
            raise (NotSentError if code >= 400 else UnknownFateError)(_answer(code, said))
        return "; ".join(refused)


@contextmanager
def _session(settings: Mail) -> Iterator[smtplib.SMTP]:
    url, trust = urlsplit(settings.smtp_url), ssl.create_default_context()
    host, port = url.hostname or "", url.port or _PORTS[url.scheme]
    wait = settings.timeout_seconds
    try:
        server = (
            smtplib.SMTP_SSL(host, port, timeout=wait, context=trust)
            if url.scheme == "smtps"
            else smtplib.SMTP(host, port, timeout=wait)
        )
    except OSError as error:
        raise NoServerError(f"{host}:{port}: {_cause(error)}") from error
    with closing(server):
        try:
            server.ehlo_or_helo_if_needed()
            if url.scheme == "smtp" and server.has_extn("starttls"):
                server.starttls(context=trust)
                server.ehlo()
            if password := os.environ.get(PASSWORD_VARIABLE):
                if not (isinstance(server.sock, ssl.SSLSocket) or _is_loopback(server)):
                    raise NoServerError(
                        Message("{host} offers no TLS, so the password was not sent", host=host)
                    )
                server.login(unquote(url.username or parseaddr(settings.sender)[1]), password)
        except UnicodeError:
            raise NoServerError("the user's name and password must be ASCII") from None
        except OSError as error:
            raise NoServerError(f"{host}:{port}: {_cause(error)}") from error
        yield server
        with suppress(OSError):
            server.quit()


def _is_loopback(server: smtplib.SMTP) -> bool:
    return (
        server.sock is not None and ipaddress.ip_address(server.sock.getpeername()[0]).is_loopback
    )


def _cause(error: OSError) -> str:
    if isinstance(error, smtplib.SMTPResponseException):
        return _answer(error.smtp_code, error.smtp_error)
    return error.strerror or str(error)


def _answer(code: int, said: bytes | str) -> str:
    text = said.decode(errors="replace") if isinstance(said, bytes) else said
    return " ".join(f"{code} {text}".split())[:200]
