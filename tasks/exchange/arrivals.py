"""The one way in: whatever a shop says waits here, in order, until the warehouse takes it."""

import hashlib
import json
import sqlite3
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime, timedelta
from io import BytesIO
from pathlib import PurePosixPath
from typing import Literal
from zipfile import BadZipFile, ZipFile

from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import Message
from yardload.tasks.errors import UsageError
from yardload.tasks.exchange.post_office import post_office
from yardload.tasks.warehouse.runs import now
from yardload.tasks.yard import Yard

WORKBOOKS = (".xlsx", ".xls", ".csv")
MAIL = ".eml"
MOST_FILE_BYTES = 5 * 2**20
MOST_UNPACKED_BYTES = 50 * 2**20
MOST_MAIL_BYTES = 25 * 2**20
_FILES_KEPT = timedelta(90)

# `sent` and `acknowledged` say only how far a shop's list has come.
Via = Literal["page", "phone", "workbook", "mail", "sent", "acknowledged"]


@dataclass(frozen=True)
class Line:
    """What a shop says of one job."""

    project_id: str
    item_id: str
    is_painting: bool = False
    stage: str | None = None  # reached today
    takes_back: bool = False  # that stage has not been reached after all
    pieces: int | None = None  # all that have been shipped so far
    promised_date: date | None = None
    refuses: bool = False
    remark: str = ""  # the reason, beside a promise or a refusal


@dataclass(frozen=True)
class Arrival:
    received_at: datetime
    reply_id: str
    partner_id: str | None  # None for a dropped file, which has yet to be read
    via: Via
    name: str
    version: int | None
    content: bytes

    @property
    def lines(self) -> list[Line]:
        if self.via not in ("page", "phone"):
            return []
        return [
            Line(**said | {"promised_date": date.fromisoformat(day) if day else None})
            for said in json.loads(self.content)
            for day in [said["promised_date"]]
        ]


def hand_in_lines(
    yard: Yard, shop: str, lines: Sequence[Line], form_id: str, called: str | None = None
) -> str:
    """Lines from one showing of the page, or from a call that the planner `called` took."""
    content = json.dumps([asdict(line) for line in lines], default=str).encode()
    via: Via = "page" if called is None else "phone"
    with post_office(yard, writes=True) as office:
        return _enter(office, shop, via, called or "", content, form_id)


def hand_in_file(yard: Yard, name: str, content: bytes, shop: str | None = None) -> str:
    """A returned worklist, or a mail. With `shop`, it counts only for that shop's work."""
    name = " ".join(PurePosixPath(name.replace("\\", "/")).name.split())[-100:]
    is_mail = shop is None and name.lower().endswith(MAIL)
    if not is_mail:
        check_workbook(name, content)
    elif len(content) > MOST_MAIL_BYTES:
        raise UsageError(
            Message("{name} is larger than {most} MiB.", name=name, most=MOST_MAIL_BYTES // 2**20)
        )
    with post_office(yard, writes=True) as office:
        return _enter(office, shop, "mail" if is_mail else "workbook", name, content)


def check_workbook(name: str, content: bytes) -> None:
    if not name.lower().endswith(WORKBOOKS):
        raise UsageError(Message("{name} is not a worklist. Save it as XLSX.", name=name))
    try:
        unpacked = sum(part.file_size for part in ZipFile(BytesIO(content)).infolist())
    except (BadZipFile, ValueError, NotImplementedError):
        unpacked = 0  # the reader says what it is
    if len(content) > MOST_FILE_BYTES or unpacked > MOST_UNPACKED_BYTES:
        raise UsageError(
            Message(
                "{name} is larger than {most} MiB, or than {unzipped} MiB when unzipped.",
                name=name,
                most=MOST_FILE_BYTES // 2**20,
                unzipped=MOST_UNPACKED_BYTES // 2**20,
            )
        )


def acknowledge(yard: Yard, shop: str, version: int) -> None:
    with post_office(yard, writes=True) as office:
        enter_receipt(office, shop, "acknowledged", version)


def enter_receipt(office: sqlite3.Connection, shop: str, via: Via, version: int) -> None:
    _enter(office, shop, via, "", b"", str(version), version)


def taken_until(db: DuckDBPyConnection) -> datetime | None:
    """When the last arrival came that the warehouse, or its published copy, has."""
    [(moment,)] = db.execute(
        "select greatest(max(received_at), (select max(received_at) from receipts)) from replies"
    ).fetchall()
    return moment  # type: ignore[no-any-return]


def waiting(
    yard: Yard, after: datetime | None, shop: str | None = None, most: int = 500
) -> list[Arrival]:
    with post_office(yard) as office:
        rows = office.execute(
            "select * from arrivals where received_at > :after"
            " and (:shop is null or partner_id = :shop) order by received_at limit :most",
            {"after": _text(after) if after else "", "shop": shop, "most": most},
        ).fetchall()
    return [Arrival(datetime.fromisoformat(row[0]), *row[1:]) for row in rows]


def drop_old_files(yard: Yard, taken: datetime | None) -> None:
    """Files are kept for a while after they were taken, for a yard that is put back to a backup."""
    if taken and yard.exchange.exists():
        with post_office(yard, writes=True) as office:
            office.execute(
                "update arrivals set content = x'' where received_at < ?"
                " and via in ('workbook', 'mail') and length(content) > 0",
                [_text(taken - _FILES_KEPT)],
            )


def _enter(
    office: sqlite3.Connection,
    shop: str | None,
    via: Via,
    name: str,
    content: bytes,
    occasion: str = "",
    version: int | None = None,
) -> str:
    """Returns the reply's id. What has come before is not entered again."""
    reply_id = hashlib.sha256(repr((shop, via, occasion)).encode() + content).hexdigest()[:20]
    # Each is later than the last even if the clock is put back, so a time says what was taken.
    [last] = office.execute("select max(received_at) from arrivals").fetchone()
    moment = max(now(), datetime.fromisoformat(last) + timedelta(microseconds=1)) if last else now()
    office.execute(
        "insert or ignore into arrivals values (?, ?, ?, ?, ?, ?, ?)",
        [_text(moment), reply_id, shop, via, name, version, content],
    )
    return reply_id


def _text(moment: datetime) -> str:
    return moment.isoformat(timespec="microseconds")
