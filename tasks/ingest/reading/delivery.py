"""Reading the files of the inbox that need it. Nothing here looks across files or stores a row."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from importlib.metadata import version
from pathlib import Path

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.checking.rules import apply_rules
from yardload.tasks.ingest.pcf.drawings import Drawing, StubError, read_drawings
from yardload.tasks.ingest.problems import Notes, UnreadableError, errors_in, problem
from yardload.tasks.ingest.reading.files import InboxFile, Ledger, stamp_of, still_being_written
from yardload.tasks.ingest.reading.readings import Reading
from yardload.tasks.ingest.tables.formats import TABLE_SUFFIXES
from yardload.tasks.ingest.tables.reader import Contents, TableReader
from yardload.tasks.ingest.tables.recognition import kind_in_settings, kind_named
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.settings import Settings
from yardload.tasks.settings.sources import Source
from yardload.tasks.vocabulary.kinds import KINDS
from yardload.tasks.vocabulary.spellings import HEADERS, WORDS


@dataclass
class Delivery:
    """One file and what it gave tonight. One that is unchanged gives only what was said of it."""

    file: InboxFile
    notes: Notes
    readings: list[Reading] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    drawings: list[Drawing] = field(default_factory=list)
    found: list[pl.DataFrame] = field(default_factory=list)  # an error here stops the night
    outages: list[pl.DataFrame] = field(default_factory=list)  # of tonight, so never remembered
    is_stub: bool = False  # unless it is in a PCF without a drawing, which is like one bad row

    @property
    def is_unreadable(self) -> bool:
        return any(errors_in(found).height for found in self.found)

    @property
    def problems(self) -> list[pl.DataFrame]:
        return [*self.found, *(found for table in self.tables for found in table.found)]


def _may_be_a_note(file: InboxFile) -> bool:
    """Somebody's notes.txt must not stop a night."""
    return file.path.suffix.lower() == ".txt" and not kind_named(file.path.name)


class Receiver:
    def __init__(self, ledger: Ledger, settings: Settings, night: date) -> None:
        self._ledger, self._settings = ledger, settings
        self._reader = TableReader(settings, night)
        bearing = (
            version("yardload"),
            (KINDS, HEADERS, WORDS),  # a file may have had a column that is understood only now
            settings.inputs.model_dump_json(exclude={"settle_seconds", "answers"}),
            {name: family.measure for name, family in settings.families.items()},
            settings.calendar.timezone,
            settings.painting.enabled,
            {name: source.kind for name, source in settings.sources.items()},
        )
        self._read_with = hashlib.sha256(repr(bearing).encode()).hexdigest()

    def receive(self, file: InboxFile) -> Delivery:
        delivery = Delivery(file, Notes(file.file))
        if kind_in_settings(file.file, "", self._settings.inputs) == "ignore":
            delivery.readings.append(Reading(file.file, "", Message("the settings leave it out")))
        elif file.fault and file.source:
            self._do_without(delivery, file.source, file.fault)
        elif file.path.suffix.lower() == ".eml":
            delivery.readings.append(
                Reading(file.file, "", Message("it is taken as a shop's reply"))
            )
        elif not file.source and file.path.suffix.lower() not in (*TABLE_SUFFIXES, ".pcf"):
            delivery.readings.append(
                Reading(file.file, "", Message("it is neither a table nor a PCF"))
            )
            remedy = Message("save it as CSV or XLSX, or list it as ignore under [inputs.files]")
            delivery.notes.warn(Message("files of this type are not read"), remedy)
        else:
            try:
                self._read(delivery)
            except UnreadableError as error:
                delivery = Delivery(file, Notes(file.file), [Reading(file.file, "", error.cause)])
                delivery.is_stub = isinstance(error, StubError)
                if _may_be_a_note(file):
                    delivery.notes.warn(error.cause, error.remedy, error.row)
                else:
                    delivery.found.append(error.as_problem(file.file))
        return delivery

    def _do_without(self, delivery: Delivery, source: Source, fault: UnreadableError) -> None:
        """An optional source that is down stands as it was when it was last read."""
        name = delivery.file.file
        delivery.readings = [Reading(name, "", fault.cause)]
        if not source.optional:
            delivery.found.append(fault.as_problem(name))
            return
        with suppress(UnreadableError):
            self._read(delivery)
        cause = Message("this source is as it was last read, because {cause}", cause=fault.cause)
        delivery.outages.append(problem(name, "warning", cause, fault.remedy))

    def _read(self, delivery: Delivery) -> None:
        file = delivery.file
        try:
            self._ledger.identify(file)
            if file.read_with == self._read_with:
                delivery.readings = [
                    Reading.from_stored(each) for each in file.understood["readings"]
                ]
                delivery.notes.warnings = file.understood["warnings"]
                return
            try:
                self._parse(delivery)
            finally:
                if stamp_of(file.path) != file.stamp:
                    raise still_being_written()
        except OSError as error:
            cause = Message("the file cannot be opened ({cause})", cause=error.strerror)
            raise UnreadableError(
                cause, Message("check that it is there and may be read")
            ) from error

    def _parse(self, delivery: Delivery) -> None:
        path, name = delivery.file.path, delivery.file.file
        if path.suffix.lower() == ".pcf":
            delivery.drawings, reading = read_drawings(
                path, name, self._settings.inputs, delivery.notes
            )
            delivery.readings = [reading]
            return
        source = delivery.file.source
        contents = self._rows_of(source, path, name) if source else self._reader.read(path, name)
        delivery.tables, delivery.readings = contents.tables, contents.readings
        delivery.found = contents.problems
        for table in delivery.tables:
            table.received_on = delivery.file.received_on or self._reader.night
            apply_rules(table, self._settings)

    def _rows_of(self, source: Source, path: Path, name: str) -> Contents:
        inputs = self._settings.inputs.model_copy(update={"files": {source.kind: (name,)}})
        reader = TableReader(
            self._settings.model_copy(update={"inputs": inputs}), self._reader.night
        )
        contents = reader.read(path, name)
        contents.readings = [replace(each, form=Message("database")) for each in contents.readings]
        return contents

    def remember(self, delivery: Delivery) -> None:
        """Note in the file's entry whether it may be skipped while it stays as it is."""
        warnings = [row for found in delivery.problems for row in found.rows(named=True)]
        is_done = all(row["severity"] == "warning" for row in warnings) and all(
            table.kind.accumulates and not table.question for table in delivery.tables
        )
        asked = {(table.file, table.kind.name): table.question for table in delivery.tables}
        if asked:
            delivery.readings = [
                replace(each, question=asked.get((each.file, each.kind), ""))
                for each in delivery.readings
            ]
        delivery.file.read_with = self._read_with if is_done else None
        delivery.file.understood = {
            "readings": [reading.as_stored() for reading in delivery.readings],
            "warnings": delivery.notes.warnings + warnings if is_done else [],
        }
