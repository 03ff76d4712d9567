"""From replies to reports. Each becomes a returned worklist, and is read as one in the inbox is."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.errors import UsageError
from yardload.tasks.exchange.arrivals import Arrival, Line, check_workbook
from yardload.tasks.exchange.dropped import Mail
from yardload.tasks.exchange.own_work import OwnWork
from yardload.tasks.ingest.problems import describe, gathered
from yardload.tasks.ingest.reading.delivery import Delivery, Receiver
from yardload.tasks.ingest.reading.files import InboxFile, Ledger, stamp_of
from yardload.tasks.ingest.storing.store import Store
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.vocabulary.kinds import STAGES
from yardload.tasks.warehouse.night import Night
from yardload.tasks.yard import Yard

PAINTERS_STAGES = ("started", "painted")
# After this long without a night, a yard is not being run by the clock, and its own day counts.
_LONGEST_PAUSE = timedelta(7)
_MOST_PROBLEMS = 20
_FIRST_ROW = 3  # under a title and the headers


@dataclass
class Reply:
    """What came of an arrival."""

    arrival: Arrival
    partner_id: str | None
    name: str
    counts: Counter[str] = field(default_factory=Counter)
    problems: list[str] = field(default_factory=list)
    remark: str | None = None
    acknowledges: int | None = None  # the version of the list that came back


def day_of(yard: Yard, night: date, arrival: Arrival | None = None) -> date:
    """The day on which a shop is taken to speak: now, or when this came."""
    day = yard.date_at(arrival.received_at.replace(tzinfo=UTC)) if arrival else yard.today()
    return day if night <= day <= night + _LONGEST_PAUSE else night


def store_replies(yard: Yard, night: Night, arrivals: list[Arrival]) -> list[Reply]:
    """Add what they say to input_progress."""
    replies = [Reply(each, each.partner_id, each.name) for each in arrivals]
    own = OwnWork(night)
    for batch in _batches(replies):
        with TemporaryDirectory(prefix="yardload-") as folder:
            _Batch(yard, night, own, Path(folder)).store(batch)
    return replies


def _batches(replies: list[Reply]) -> Iterator[list[Reply]]:
    """Replies are read together, unless one may have to correct another."""
    batch: list[Reply] = []
    jobs: set[tuple[str, str, bool]] = set()
    for reply in replies:
        named = {(it.project_id, it.item_id, it.is_painting) for it in reply.arrival.lines}
        if batch and (not named or not jobs or named & jobs):
            yield batch
            batch, jobs = [], set()
        batch.append(reply)
        jobs |= named
    if batch:
        yield batch


class _Batch:
    """One file or mail, or any number of replies from the pages."""

    def __init__(self, yard: Yard, night: Night, own: OwnWork, folder: Path) -> None:
        self._yard, self._night, self._own, self._folder = yard, night, own, folder
        self._ledger = Ledger(night.db, settle_seconds=0)
        self._deliveries: list[Delivery] = []
        self._authors: dict[tuple[str, int], Reply] = {}  # of the rows that came from pages

    def store(self, replies: list[Reply]) -> None:
        night, first = self._night, replies[0]
        if first.arrival.via in ("page", "phone"):
            self._read_lines(replies)
        else:
            self._read_files(first)
        query = "select coalesce(max(version), 0) from input_progress"
        [(before,)] = night.db.execute(query).fetchall()
        # The guard is against a wrong export from the yard's systems; a shop may ship all it has.
        unguarded = night.settings.inputs.model_copy(update={"guard": False})
        settings = night.settings.model_copy(update={"inputs": unguarded})
        Store(night.db, self._deliveries, self._ledger, settings, night.date).store_reports()
        self._ledger.record(night.db, [d.file for d in self._deliveries if d.tables], night.date)
        for file, row, what in night.run("exchange/count_at_once", before=before).fetchall():
            self._authors.get((file, row), first).counts[what] += 1
        problems = gathered(found for each in self._deliveries for found in each.problems)
        # To erase a date is a correction, and no fault.
        problems = problems.filter(~pl.col("cause").str.contains("has been erased"))
        for problem in problems.sort("severity", maintain_order=True).iter_slices(1):
            author = self._authors.get(problem.select("file", "row").row(0), first)
            if len(author.problems) < _MOST_PROBLEMS:
                author.problems += describe(
                    problem.with_columns(pl.col("file").str.replace(r"^replies/\w+/", ""))
                )

    def _read_lines(self, replies: list[Reply]) -> None:
        sheets: dict[tuple[bool, str | None, date], list[tuple[Reply, Line]]] = {}
        for reply in replies:
            day = day_of(self._yard, self._night.date, reply.arrival)
            for line in reply.arrival.lines:
                if self._own.has(reply.partner_id, line):
                    erased = line.stage if line.takes_back else None
                    sheets.setdefault((line.is_painting, erased, day), []).append((reply, line))
                elif len(reply.problems) < _MOST_PROBLEMS:
                    reply.problems.append(
                        Message("{item} is not on the shop's list.", item=line.item_id)
                    )
        for number, ((is_painting, erased, day), said) in enumerate(sheets.items()):
            path = self._folder / f"worklist_{number}.csv"
            self._write_sheet(path, said, day, is_painting=is_painting, erased=erased)
            # The settings that are there for the yard's own files do not apply to this one.
            name = self._read(path, path.name, replies[0], InputSettings(), day).file.file
            self._authors |= {(name, row): it[0] for row, it in enumerate(said, _FIRST_ROW)}

    def _write_sheet(
        self,
        path: Path,
        said: list[tuple[Reply, Line]],
        day: date,
        *,
        is_painting: bool,
        erased: str | None,
    ) -> None:
        """A blank erases a date only on a sheet whose title says that it went out with that."""
        stages = [erased] if erased else PAINTERS_STAGES if is_painting else STAGES
        stages = ["painted", *stages] if is_painting and "painted" not in stages else stages
        title = f"Worklist {self._night.date + timedelta(1)}" if erased else "Worklist"
        answers = ["received_quantity", "promised_date", "refused", "remark"]
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            sheet = csv.writer(file, quoting=csv.QUOTE_ALL)
            # The id tells this sheet from an earlier one that said the same.
            sheet.writerow([f"{title} {said[0][0].arrival.reply_id}"])
            sheet.writerow(["project_id", "item_id", "partner_id", *stages, *answers])
            for reply, line in said:
                reached = "shipped" if line.pieces else None if erased else line.stage
                sheet.writerow(
                    [
                        *(line.project_id, line.item_id, reply.partner_id),
                        *(day if stage == reached else None for stage in stages),
                        *(line.pieces, line.promised_date, "yes" if line.refuses else None),
                        line.remark,
                    ]
                )

    def _read_files(self, reply: Reply) -> None:
        arrival = reply.arrival
        files = [(arrival.name, arrival.content)]
        if arrival.via == "mail":
            mail = Mail.read(arrival.content)
            files, reply.name = mail.workbooks, mail.subject or arrival.name
            reply.partner_id = self._own.shop_at(mail.sender)
            reply.remark = mail.text or None
            if not files and not mail.text:
                reply.problems.append(
                    Message(
                        "{arrival} holds neither a worklist nor plain text.", arrival=arrival.name
                    )
                )
            elif not files and not reply.partner_id:
                reply.remark = f"{mail.sender}: {mail.text}"
        day = day_of(self._yard, self._night.date, arrival)
        for number, (name, content) in enumerate(files):
            try:
                check_workbook(name, content)
            except UsageError as error:
                reply.problems.append(str(error))
                continue
            path = self._folder / f"{number}{Path(name).suffix.lower()}"
            path.write_bytes(content)
            delivery = self._read(path, name, reply, self._night.settings.inputs, day)
            delivery.tables = [table for table in delivery.tables if self._own.is_form(table)]
            if not delivery.tables and not delivery.is_unreadable:
                delivery.found = []
                reply.problems.append(
                    Message("{name} is not a worklist with the columns that it had.", name=name)
                )
            for table in delivery.tables:
                reply.partner_id = reply.partner_id or self._own.shop_named(table)
                self._own.keep_to(table, reply.partner_id)
                reply.acknowledges = self._own.version_of(table, reply.partner_id, _version(table))
        # "Please find attached" is no question. A text with a figure in it may well be one.
        if self._deliveries and not re.search(r"\d|\?", reply.remark or ""):
            reply.remark = None

    def _read(
        self, path: Path, name: str, reply: Reply, inputs: InputSettings, day: date
    ) -> Delivery:
        shown = f"replies/{reply.arrival.reply_id}/{name}"
        file = InboxFile(path, shown, stamp_of(path), listed_at=0, received_on=day)
        settings = self._night.settings.model_copy(update={"inputs": inputs})
        self._deliveries.append(Receiver(self._ledger, settings, self._night.date).receive(file))
        return self._deliveries[-1]


def _version(table: Table) -> int | None:
    """As the title of an issued list gives it."""
    titles = table.grid.cells.filter(pl.col("row") < table.layout.header.row)
    found = re.search(r"\(v(\d{1,9})\)", str(titles.rows()))
    return int(found[1]) if found else None
