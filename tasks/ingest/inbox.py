"""Reading a yard's inbox into the warehouse."""

import hashlib
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.ingest.checking.questions import Question
from yardload.tasks.ingest.checking.unmatched import unmatched_settings
from yardload.tasks.ingest.problems import (
    SCHEMA,
    InputError,
    causes_of,
    completed,
    errors_in,
    gathered,
)
from yardload.tasks.ingest.reading.delivery import Delivery, Receiver
from yardload.tasks.ingest.reading.files import InboxFile, Ledger, list_files
from yardload.tasks.ingest.reading.readings import Reading
from yardload.tasks.ingest.storing.store import Store
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.settings import Settings

__all__ = ["InputError", "Intake", "ingest", "take_in"]

_TOLERATED_ROWS = 3
_TOLERATED_SHARE = 0.1


@dataclass(frozen=True)
class Intake:
    problems: pl.DataFrame  # see problems.SCHEMA
    fingerprint: str  # of the contents of the files
    files: list[Reading]
    stops: list[str]  # why the night cannot go on
    faulty_tables: list[Table]  # those with rows set aside
    questions: list[Question]  # those that wait for a person's answer
    renumbered: int  # how many items were given a new number, in earlier nights' rows too
    recoded: int  # the same for shops


def ingest(
    db: DuckDBPyConnection,
    inbox: Path | list[InboxFile],
    settings: Settings,
    night: date,
    *,
    strict: bool = False,
    looking_back: bool = False,
) -> Intake:
    """Read the inbox within the caller's transaction, which must be rolled back on InputError."""
    intake = take_in(db, inbox, settings, night, strict=strict, looking_back=looking_back)
    if intake.stops:
        raise InputError(intake.problems, [*intake.stops, Message("Nothing was changed.")])
    return intake


def take_in(
    db: DuckDBPyConnection,
    inbox: Path | list[InboxFile],
    settings: Settings,
    night: date,
    *,
    strict: bool = False,
    looking_back: bool = False,
) -> Intake:
    """The same as `ingest`, but what would stop the night is only listed."""
    # What is read while looking back at a past night was still not known on it.
    [(read_on,)] = sql.run(db, "ingest/read_on", night=night).fetchall()
    ledger = Ledger(db, settings.inputs.settle_seconds)
    receiver = Receiver(ledger, settings, read_on)
    files = list_files(inbox) if isinstance(inbox, Path) else inbox
    deliveries = [receiver.receive(file) for file in files]
    store = Store(db, deliveries, ledger, settings, read_on)
    store.store_all(looking_back=looking_back)
    _forgive_older_worklists(deliveries)
    read = [delivery for delivery in deliveries if delivery.file.digest]
    for delivery in read:
        receiver.remember(delivery)
    ledger.record(db, [delivery.file for delivery in read], read_on)

    notes = pl.DataFrame([note for each in deliveries for note in each.notes.warnings], SCHEMA)
    found = [*store.found, *(found for each in deliveries for found in each.problems)]
    found += [outage for each in deliveries for outage in each.outages]
    readings = [reading for delivery in deliveries for reading in delivery.readings]
    gone = ledger.readings_of_gone([delivery.file for delivery in deliveries])
    found += unmatched_settings(settings.inputs, [*readings, *gone])
    problems = gathered([*found, store.waiting_rows(), completed(notes, "warning")])
    faulty = [table for each in deliveries for table in each.tables if table.bad_rows]
    stops = _stops(deliveries, faulty, gathered(store.found))
    if strict and not stops and errors_in(problems).height:
        stops.append(Message("The night stops: with --strict no row may be bad."))
    digests = " ".join(sorted(delivery.file.digest for delivery in read))
    return Intake(
        problems,
        hashlib.sha256(digests.encode()).hexdigest(),
        readings,
        stops,
        faulty,
        store.questions.open,
        store.renumbered,
        store.recoded,
    )


def _forgive_older_worklists(deliveries: list[Delivery]) -> None:
    """A shop mends a worklist by sending a newer one, while the older stays in the inbox."""
    newest: dict[object, int] = {}
    for delivery in sorted(deliveries, key=lambda each: -each.file.precedence):
        for table in (each for each in delivery.tables if each.layout.is_worklist):
            shops = frozenset(table.texts["partner_id"].drop_nulls())
            sheet = shops, table.grid.sheet, table.layout.is_of_painter
            if newest.setdefault(sheet, delivery.file.precedence) > delivery.file.precedence:
                table.leave_out(pl.Series(table.bad_rows, dtype=pl.Int64))


def _stops(deliveries: list[Delivery], faulty: list[Table], overall: pl.DataFrame) -> list[str]:
    reasons = causes_of(errors_in(overall))
    stubs = sum(delivery.is_stub for delivery in deliveries)
    drawn = sum(reading.kind == "drawing" for each in deliveries for reading in each.readings)
    are_few = drawn and stubs <= max(_TOLERATED_ROWS, _TOLERATED_SHARE * (stubs + drawn))
    if unreadable := [
        each.file.file
        for each in deliveries
        if each.is_unreadable and not (each.is_stub and are_few)
    ]:
        reasons.append(Message("{unreadable} cannot be read", unreadable=listed(unreadable)))
    for table in faulty:
        bad, rows = len(set(table.bad_rows) - set(table.held_rows)), table.texts.height
        if table.kind.vital:
            reasons.append(
                Message(
                    "{file} has {rows:bad row/bad rows}, and all of it is needed",
                    file=table.file,
                    rows=bad,
                )
            )
        elif bad > max(_TOLERATED_ROWS, _TOLERATED_SHARE * rows):
            reasons.append(
                Message(
                    "{bad:,} of the {rows:,} rows of {file} are bad, which is over 10%",
                    bad=bad,
                    rows=rows,
                    file=table.file,
                )
            )
    return [
        Message("The night stops: {reason}.", reason=reason) for reason in dict.fromkeys(reasons)
    ]
