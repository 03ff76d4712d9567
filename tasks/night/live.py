"""A live night: the yard's inbox in, results.duckdb out, in one transaction."""

import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial

import duckdb
import polars as pl

from yardload.tasks.common.announcing import announce
from yardload.tasks.common.messages import Message
from yardload.tasks.errors import UsageError, YardBusyError, YardloadError
from yardload.tasks.ingest.inbox import ingest
from yardload.tasks.ingest.problems import InputError
from yardload.tasks.ingest.reading.files import still_being_written
from yardload.tasks.ingest.reading.sources import SourceError, Sources
from yardload.tasks.night.notices import Notifier
from yardload.tasks.night.pipeline import steps_of, upstream
from yardload.tasks.night.replies import take_before_a_night
from yardload.tasks.night.upgrade import bring_up_to_date
from yardload.tasks.publish.finishing import open_finished
from yardload.tasks.publish.outputs import write_outputs
from yardload.tasks.publish.results import UnpublishedError, commit_and_publish, publish
from yardload.tasks.warehouse.database import open_warehouse, roll_back, warehouse_faults
from yardload.tasks.warehouse.faults import DiskError
from yardload.tasks.warehouse.night import OUTLOOK, Night
from yardload.tasks.warehouse.runs import finish_run, latest_night, start_run
from yardload.tasks.warehouse.tables import NIGHT_TABLES, append
from yardload.tasks.warehouse.unfinished import note_unpublished
from yardload.tasks.yard import Yard


class EarlierNightError(UsageError):
    """A later night has been run already."""


@dataclass(frozen=True)
class Task:
    """A step of this night, ready to be run."""

    name: str
    run: Callable[[], str | None]  # it may return a few words on what it did
    after: list[str]  # the tasks whose results it needs
    writes: frozenset[str] = frozenset()
    retries: int = 0
    retry_delay_seconds: float = 0
    is_optional: bool = False  # the night goes on if it fails


@dataclass
class LiveNight:
    yard: Yard
    night: Night
    run_id: str
    strict: bool
    sources: Sources
    fingerprint: str | None = None
    timings: dict[str, float] = field(default_factory=dict)
    problems: pl.DataFrame = field(default_factory=pl.DataFrame)
    is_amended_repeat: bool = False
    is_stored: bool = False
    has_renumbered: bool = False

    def steps(self) -> Iterator[Task]:
        """The steps in order. Run each before asking for the next."""
        fetched = []
        for name, source in self.yard.settings.sources.items():
            fetch = partial(self.sources.fetch, name)
            yield replace(
                self._task(f"source_{name}", f"Reading the source {name}", fetch, []),
                retries=source.retries,
                retry_delay_seconds=source.retry_delay_seconds,
                is_optional=source.optional,
            )
            fetched += [] if self.sources.has_failed(name) else [f"source_{name}"]
        yield self._task("ingest", "Reading the inbox", self._ingest, fetched)
        steps = [] if self.is_amended_repeat else list(steps_of(self.night))
        needs = upstream(steps)
        for step in steps:
            work = partial(step.run, self.night)
            task = self._task(step.name, step.title, work, needs[step.name] or ["ingest"])
            yield replace(task, writes=step.writes)
        ends = [name for name in needs if not any(name in others for others in needs.values())]
        yield self._task("publish", "Publishing", self._publish, ends or ["ingest"])
        files = partial(write_outputs, self.yard, self.night.date)
        yield self._task("write_files", "Writing the report and the orders", files, ["publish"])

    def rows_in(self, tables: Collection[str]) -> str:
        """How many rows these tables have now; of a table that keeps every night's, tonight's."""
        counts = [
            f"select '{name}', count(*) from {name}"
            + (f" where run_date = '{self.night.date}'" if name in NIGHT_TABLES else "")
            for name in sorted({*tables} - {OUTLOOK, "sending"})
        ]
        rows = self.night.db.execute(" union all ".join(counts)).fetchall() if counts else []
        return ", ".join(f"{name} {count:,}" for name, count in sorted(rows))

    def _ingest(self) -> str:
        night = self.night
        files = self.sources.with_the_inbox()
        intake = ingest(night.db, files, night.settings, night.date, strict=self.strict)
        self.sources.keep()
        self.fingerprint, self.problems = intake.fingerprint, intake.problems
        self.has_renumbered = intake.renumbered + intake.recoded > 0
        [(self.is_amended_repeat,)] = night.run(
            "night/is_amended_repeat", run_id=self.run_id, fingerprint=self.fingerprint
        ).fetchall()
        self.is_amended_repeat &= not intake.recoded
        return f"{len(intake.files):,} tables read, {intake.problems.height:,} problems"

    def _publish(self) -> None:
        if not self.is_amended_repeat:
            append(self.night.db, "input_problems", self.problems, run_date=self.night.date)
        finish_run(self.night.db, self.run_id, self.fingerprint, self.timings)
        try:
            commit_and_publish(
                self.night.db, self.yard, [self.night.date], afresh=self.has_renumbered
            )
        except UnpublishedError:
            self.is_stored = True
            raise
        self.is_stored = True

    def _task(
        self, name: str, title: str, work: Callable[[], str | None], after: list[str]
    ) -> Task:
        def run() -> str | None:
            if title:
                announce(title)
            began = time.perf_counter()
            with warehouse_faults(self.yard):
                said = work()
            self.timings[name] = round(time.perf_counter() - began, 3)
            return said

        return Task(name, run, after)


@contextmanager
def open_night(yard: Yard, day: date, *, strict: bool = False) -> Iterator[LiveNight]:
    """Lock the yard for a night. If a step fails, all that stays is the record of the failure."""
    open_finished(yard.root)  # the night before gets its worklists while it is still the latest
    with open_warehouse(yard, f"the night of {day}") as db, Sources(yard) as sources:
        latest = latest_night(db)
        if latest and day < latest:
            raise EarlierNightError(
                Message(
                    "{day} is before the latest night, {latest}, whose decisions stand on it. "
                    "To look at past nights: yardload backfill {yard} --from {day} --to "
                    "{latest}",
                    day=day,
                    latest=latest,
                    yard=yard.root,
                )
            )
        bring_up_to_date(db, yard)
        take_before_a_night(db, yard)
        if yard.results.exists():
            note_unpublished(yard)  # however the night ends, `runs` is to show it
        run_id = start_run(db, day, yard.settings)
        live = LiveNight(yard, Night(db, day, yard.settings), run_id, strict, sources)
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
            try:
                step.run()
            except SourceError:
                if not step.is_optional:
                    raise
    notifier.report_findings(yard, day)


def is_transient(error: object) -> bool:
    """Whether the same night may well succeed a little later, with nothing mended."""
    if isinstance(error, InputError):
        return still_being_written().cause in error.problems["cause"]
    return isinstance(error, YardBusyError | SourceError | DiskError | OSError)


def _record_failure(live: LiveNight, error: Exception) -> None:
    db = live.night.db
    roll_back(db)
    # What broke the night, a full disk say, may break this too. The first error is the one to show.
    with suppress(duckdb.Error, OSError, YardloadError):
        cause = str(error) or repr(error)
        finish_run(db, live.run_id, live.fingerprint, live.timings, cause)
        if live.yard.results.exists():
            publish(db, live.yard)
