"""A live night: the yard's inbox in, results.duckdb out, in one transaction."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date
from functools import partial

import duckdb

from yardload.tasks.common.announcing import announce
from yardload.tasks.errors import UsageError, YardBusyError, YardloadError
from yardload.tasks.ingest.inbox import ingest
from yardload.tasks.ingest.problems import InputError
from yardload.tasks.ingest.reading.files import still_being_written
from yardload.tasks.night.notices import Notifier
from yardload.tasks.night.steps import LIVE, begin
from yardload.tasks.night.upgrade import open_order_book
from yardload.tasks.publish.finishing import open_finished
from yardload.tasks.publish.outputs import write_outputs
from yardload.tasks.publish.results import UnpublishedError, commit_and_publish, publish
from yardload.tasks.warehouse.database import open_warehouse, roll_back, warehouse_faults
from yardload.tasks.warehouse.faults import DiskError
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.runs import finish_run, latest_night, start_run
from yardload.tasks.warehouse.tables import append
from yardload.tasks.warehouse.unfinished import note_unpublished
from yardload.tasks.yard import Yard


class EarlierNightError(UsageError):
    """A later night has been run already."""


@dataclass(frozen=True)
class Step:
    name: str
    run: Callable[[], None]


@dataclass
class LiveNight:
    yard: Yard
    night: Night
    run_id: str
    strict: bool
    fingerprint: str | None = None
    timings: dict[str, float] = field(default_factory=dict)
    is_amended_repeat: bool = False
    is_stored: bool = False

    def steps(self) -> Iterator[Step]:
        """The steps in order. Run each before asking for the next."""
        yield self._step("ingest", "Reading the inbox", self._ingest)
        if not self.is_amended_repeat:
            for step in LIVE:
                yield self._step(step.__name__, str(step.__doc__), partial(step, self.night))
        yield self._step("publish", "Publishing", self._publish)
        files = partial(write_outputs, self.yard, self.night.date)
        yield self._step("write_files", "Writing the report and the orders", files)

    def _ingest(self) -> None:
        night = self.night
        intake = ingest(night.db, self.yard.inbox, night.settings, night.date, strict=self.strict)
        self.fingerprint = intake.fingerprint
        [(self.is_amended_repeat,)] = night.run(
            "night/is_amended_repeat", run_id=self.run_id, fingerprint=self.fingerprint
        ).fetchall()
        if not self.is_amended_repeat:
            begin(night)
            append(night.db, "input_problems", intake.problems, run_date=night.date)

    def _publish(self) -> None:
        finish_run(self.night.db, self.run_id, self.fingerprint, self.timings)
        try:
            commit_and_publish(self.night.db, self.yard, [self.night.date])
        except UnpublishedError:
            self.is_stored = True
            raise
        self.is_stored = True

    def _step(self, name: str, title: str, work: Callable[[], None]) -> Step:
        def run() -> None:
            announce(title)
            began = time.perf_counter()
            with warehouse_faults(self.yard):
                work()
            self.timings[name] = round(time.perf_counter() - began, 3)

        return Step(name, run)


@contextmanager
def open_night(yard: Yard, day: date, *, strict: bool = False) -> Iterator[LiveNight]:
    """Lock the yard for a night. If a step fails, all that stays is the record of the failure."""
    open_finished(yard.root)  # the night before gets its worklists while it is still the latest
    with open_warehouse(yard, f"the night of {day}") as db:
        latest = latest_night(db)
        if latest and day < latest:
            raise EarlierNightError(
                f"{day} is before the latest night, {latest}, whose decisions stand on it. To look "
                f"at past nights: yardload backfill {yard.root} --from {day} --to {latest}"
            )
        open_order_book(db, yard)
        if yard.results.exists():
            note_unpublished(yard)  # however the night ends, `runs` is to show it
        run_id = start_run(db, day, yard.settings)
        live = LiveNight(yard, Night(db, day, yard.settings), run_id, strict)
        db.begin()
        try:
            yield live
        except Exception as error:
            if not live.is_stored:
                _record_failure(live, error)
            raise


def run_night(yard: Yard, day: date, *, strict: bool = False) -> None:
    """Run a night without Prefect."""
    notifier = Notifier(yard.root, yard.settings.notify)
    with notifier.reporting_failure(day), open_night(yard, day, strict=strict) as night:
        for step in night.steps():
            step.run()
    notifier.report_findings(yard, day)


def is_transient(error: object) -> bool:
    """Whether the same night may well succeed a little later, with nothing mended."""
    if isinstance(error, InputError):
        return still_being_written().cause in error.problems["cause"]
    return isinstance(error, YardBusyError | DiskError | OSError)


def _record_failure(live: LiveNight, error: Exception) -> None:
    db = live.night.db
    roll_back(db)
    # What broke the night, a full disk say, may break this too. The first error is the one to show.
    with suppress(duckdb.Error, OSError, YardloadError):
        cause = str(error) or repr(error)
        finish_run(db, live.run_id, live.fingerprint, live.timings, cause)
        if live.yard.results.exists():
            publish(db, live.yard)
