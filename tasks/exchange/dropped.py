"""Replies that come as files: mails, and the worklists in the inbox."""

import time
from contextlib import suppress
from dataclasses import dataclass
from email import message_from_bytes, policy
from email.utils import parseaddr
from itertools import takewhile
from pathlib import Path
from re import IGNORECASE, match

from yardload.tasks.errors import UsageError
from yardload.tasks.exchange.arrivals import MAIL, WORKBOOKS, hand_in_file
from yardload.tasks.ingest.problems import UnreadableError
from yardload.tasks.ingest.tables.reader import TableReader
from yardload.tasks.yard import Yard

_LONGEST_TEXT = 1000
# The line with which a mail program begins to quote the mail that is answered.
_QUOTE = r">|-{3,}|_{3,}|-- $|(from|보낸 ?사람) ?:|on .* wrote:|.*님이 작성:"

_handed_in: set[tuple[Path, float]] = set()  # by this process, which need not read them again


@dataclass(frozen=True)
class Mail:
    sender: str
    subject: str
    text: str  # without what it quotes
    workbooks: list[tuple[str, bytes]]

    @classmethod
    def read(cls, content: bytes) -> "Mail":
        message = message_from_bytes(content, policy=policy.default)
        body = message.get_body(("plain",))
        try:
            text = body.get_content() if body else ""
        except LookupError:  # Outlook calls the Korean code page by a name of its own
            raw = body.get_payload(decode=True) if body else b""
            text = raw.decode("cp949", "replace") if isinstance(raw, bytes) else ""
        own = takewhile(lambda line: not match(_QUOTE, line, IGNORECASE), text.splitlines())
        files = ((part.get_filename(""), part.get_payload(decode=True)) for part in message.walk())
        return cls(
            parseaddr(str(message.get("from", "")))[1].lower(),
            " ".join(str(message.get("subject", "")).split())[:100],
            " ".join(" ".join(own).split())[:_LONGEST_TEXT],
            [
                (name, data)
                for name, data in files
                if name.lower().endswith(WORKBOOKS) and isinstance(data, bytes)
            ],
        )


def is_reply(yard: Yard, path: Path) -> bool:
    """Whether the file is a mail, or a worklist that has come back."""
    if path.suffix.lower() != ".xlsx" and not path.name.lower().startswith("worklist"):
        return path.suffix.lower() == MAIL
    reader = TableReader(yard.settings, yard.today())
    with suppress(UnreadableError):
        return reader.is_worklist(path)
    return False


def collect_mails(yard: Yard) -> None:
    """For a night: hand in the mails that lie anywhere in the inbox."""
    for path in sorted(yard.inbox.rglob("[!.~]*.[eE][mM][lL]")):
        with suppress(OSError, UsageError):
            hand_in_file(yard, path.name, path.read_bytes())


def collect_newcomers(yard: Yard, since: float) -> None:
    """Between nights: hand in the mails and worklists that were dropped in the inbox since then."""
    settled = time.time() - yard.settings.inputs.settle_seconds
    for path in sorted(yard.inbox.glob("[!.~]*")):
        if path.name.lower().startswith("worklist") or path.suffix.lower() == MAIL:
            with suppress(OSError, UsageError):  # the night says what is wrong with the file
                facts = path.stat()
                came = max(facts.st_mtime, facts.st_ctime)
                if since < came < settled and (path, came) not in _handed_in:
                    hand_in_file(yard, path.name, path.read_bytes())
                    _handed_in.add((path, came))
