"""Sending the lists. What is owed follows from the versions, so no fault can lose a mail."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from email.message import EmailMessage
from functools import partial
from io import BytesIO
from typing import Any, Literal
from zipfile import ZIP_DEFLATED, ZipFile

from duckdb import DuckDBPyConnection
from filelock import FileLock, Timeout

from yardload.tasks.common.messages import Message, restored, wording_of
from yardload.tasks.errors import UsageError, YardBusyError
from yardload.tasks.exchange import smtp
from yardload.tasks.exchange.arrivals import enter_receipt
from yardload.tasks.exchange.letters import letter
from yardload.tasks.exchange.lists import Shop, all_shops, answer_in_words, one_shop
from yardload.tasks.exchange.post_office import post_office
from yardload.tasks.publish.outputs import shop_files
from yardload.tasks.publish.results import open_results
from yardload.tasks.report.words import Words
from yardload.tasks.warehouse.runs import now
from yardload.tasks.yard import Yard

# A mail is `unknown` from just before the server gets it until the server says that it has it.
State = Literal["sent", "packed", "failed", "unknown"]
NO_ADDRESS = Message("the latest night found no email for it in partners")


@dataclass(frozen=True)
class Sending:
    """One attempt to get a shop its list: a row of the outbox."""

    partner_id: str
    recipients: str
    since_version: int  # it marks the changes after this
    version: int
    tried_at: datetime
    state: State
    error: str = ""
    number: int | None = None


@dataclass(frozen=True)
class Account:
    """How a shop's mail stands."""

    shop: Shop
    last: Sending | None
    last_arrived: Sending | None
    answers: list[str]  # those that it has not been sent

    @property
    def is_owed(self) -> bool:
        last = self.last
        if last and last.state == "unknown":  # only a person may risk sending the same again
            return self.shop.version > last.version
        return bool((last and last.state == "failed") or self.answers) or self._has_changes

    @property
    def is_troubled(self) -> bool:
        """Whether its last mail failed, or may not have arrived."""
        return self.last is not None and self.last.state in ("failed", "unknown")

    @property
    def _has_changes(self) -> bool:
        return self.shop.version > (self.last_arrived.version if self.last_arrived else 0)

    def next_sending(self) -> Sending:
        """A list that goes out again unchanged has the marks that it had."""
        shop, since = self.shop, 0
        if last := self.last_arrived:
            since = last.version if self._has_changes or self.answers else last.since_version
        to = ", ".join(shop.addresses)
        return Sending(shop.partner_id, to, since, shop.version, now(), "failed")


def accounts(db: DuckDBPyConnection, yard: Yard) -> dict[str, Account]:
    """Of the shops that have a list."""
    last, arrived = _latest(yard, "true"), _latest(yard, "state in ('sent', 'packed')")
    found = {}
    for name, shop in all_shops(db, yard).items():
        told = arrived.get(name)
        answers = [
            answer_in_words(Words(shop.language), answer)
            for answer in shop.answers(db)
            if not told or answer["answered_at"] > told.tried_at
        ]
        if shop.version:
            found[name] = Account(shop, last.get(name), told, answers)
    return found


def send_lists(yard: Yard, again: Collection[str] = ()) -> list[Sending]:
    """Mail each shop what it is owed. With `again`, mail just those shops, owed or not."""
    if not yard.settings.mail.smtp_url:
        raise UsageError(
            Message("No mail server is set. Set mail.smtp_url, or take the lists as a zip.")
        )
    done, outage = [], ""
    with _only_sender(yard):
        for account, sending, message in _letters(yard, again=again):
            if error := outage if account.shop.addresses else NO_ADDRESS:
                done.append(_record(yard, replace(sending, error=error)))
                continue
            sending = _record(yard, replace(sending, error=Message("the sending was interrupted")))
            unknown = replace(sending, state="unknown")
            try:
                refused = smtp.deliver(
                    yard.settings.mail,
                    message,
                    account.shop.addresses,
                    partial(_record, yard, unknown),
                )
                sending = replace(sending, state="sent", error=refused)
            except smtp.NotSentError as fault:
                sending = replace(sending, error=str(fault))
                outage = str(fault) if isinstance(fault, smtp.NoServerError) else ""
            except smtp.UnknownFateError as fault:
                sending = replace(unknown, error=str(fault))
            done.append(_record(yard, sending))
    return done


@contextmanager
def packed_lists(yard: Yard) -> Iterator[bytes]:
    """A zip of every shop's worklist and ready mail. They count as sent once the block ends."""
    with _only_sender(yard):
        letters, packed = list(_letters(yard, everything=True)), BytesIO()
        names = shop_files("worklist", (sending.partner_id for _, sending, _ in letters))
        with ZipFile(packed, "w", ZIP_DEFLATED) as zip_:
            for _, sending, message in letters:
                name = names[sending.partner_id]
                message["X-Unsent"] = "1"  # Outlook then opens it as a draft
                zip_.writestr(name.removesuffix(".xlsx") + ".eml", message.as_bytes())
                for attachment in message.iter_attachments():
                    zip_.writestr(name, attachment.get_content())
        yield packed.getvalue()
        for _, sending, _ in letters:
            _record(yard, replace(sending, state="packed"))


def _letters(
    yard: Yard, *, again: Collection[str] = (), everything: bool = False
) -> Iterator[tuple[Account, Sending, EmailMessage]]:
    """All are read first, so that a slow server does not keep the results open."""
    with open_results(yard) as db:
        named = {one_shop(db, yard, shop).partner_id for shop in again}
        due = [
            (account, sending, account.shop.lines(db, Words(account.shop.language), since))
            for name, account in accounts(db, yard).items()
            if (name in named if named else everything or account.is_owed)
            for sending in [account.next_sending()]
            for since in [sending.since_version]
        ]
    for account, sending, lines in due:
        if lines.height or account.answers:
            yield account, sending, letter(yard, account.shop, lines, account.answers)


def _record(yard: Yard, sending: Sending) -> Sending:
    with post_office(yard, writes=True) as office:
        row = office.execute(
            "insert or replace into mails values (:number, :partner_id, :recipients,"
            " :since_version, :version, :tried_at, :state, :error, :wording)",
            vars(sending)
            | {"tried_at": sending.tried_at.isoformat(), "wording": wording_of(sending.error)},
        )
        if sending.state in ("sent", "packed"):
            enter_receipt(office, sending.partner_id, "sent", sending.version)
    return replace(sending, number=row.lastrowid)


def _latest(yard: Yard, condition: str) -> dict[str, Sending]:
    with post_office(yard) as office:
        rows = office.execute(
            "select * from mails where number in"
            f" (select max(number) from mails where {condition} group by partner_id)"
        ).fetchall()
    mails: list[dict[str, Any]] = [
        dict(row, tried_at=datetime.fromisoformat(row["tried_at"])) for row in rows
    ]
    for mail in mails:
        mail["error"] = restored(mail["error"], mail.pop("wording"))
    return {mail["partner_id"]: Sending(**mail) for mail in mails}


@contextmanager
def _only_sender(yard: Yard) -> Iterator[None]:
    try:
        with FileLock(yard.root / ".sending", timeout=yard.settings.lock_wait_seconds):
            yield
    except Timeout:
        raise YardBusyError(
            Message("Somebody else is sending the lists. Try again later.")
        ) from None
