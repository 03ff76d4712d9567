"""Serving the nightly flow from this process, on the yard's schedule."""

import asyncio
import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from typing import Any
from uuid import UUID

from filelock import FileLock, Timeout
from prefect import get_client
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.settings import get_current_settings
from prefect.states import Cancelled, Scheduled
from prefect.types.entrypoint import EntrypointType

from yardload.flows import lifeline
from yardload.flows.nightly import nightly
from yardload.flows.reporting import name_on_server, notifier_of
from yardload.flows.server import prefect_server
from yardload.flows.timing import due_runs, last_due, next_due, zone_of
from yardload.tasks.errors import YardBusyError, YardloadError
from yardload.tasks.publish.results import open_results
from yardload.tasks.settings.cron import spelt_out
from yardload.tasks.warehouse.runs import latest_night
from yardload.tasks.yard import Yard


class _Runner(Runner):
    def handle_sigterm(self, *args: Any, **kwargs: Any) -> None:
        lifeline.note_stopping()
        super().handle_sigterm(*args, **kwargs)


@dataclass(frozen=True)
class Service:
    """The yard's deployment, registered and ready to be served."""

    yard: Yard
    runner: Runner
    api_url: str
    web_ui_url: str | None
    deployment: str
    next_run: datetime
    missed_night: date | None  # which is run at once

    def serve(self) -> None:
        """Run the nights as they fall due, until SIGINT or SIGTERM. A night under way is undone."""
        with lifeline.scheduling():
            signal.signal(signal.SIGINT, self.runner.handle_sigterm)
            try:
                asyncio.run(self.runner.start())
            except* (RuntimeError, OSError) as lost:
                cause = f"The Prefect server at {self.api_url} was lost: {lost.exceptions[0]}"
                notifier_of(self.yard.root).report_no_schedule(cause)
                raise YardloadError(cause) from lost


@contextmanager
def scheduled(yard: Yard) -> Iterator[Service]:
    schedule, name = yard.settings.schedule, name_on_server(yard)
    cron, zone = spelt_out(schedule.cron), zone_of(yard)
    server = prefect_server(
        yard.root / ".prefect", schedule.port, partial(_give_up, yard), web_ui=schedule.web_ui
    )
    with _only_scheduler(yard), server as url:
        # Not paused on shutdown: a team's server should show the nights as late while we are down.
        runner = _Runner(name, limit=1, pause_on_shutdown=False)
        deployment_id = asyncio.run(
            runner.aadd_flow(
                nightly,
                name=name,
                description=f"The nights of {yard.root.resolve()}",
                schedule=Cron(
                    cron.expression, timezone=zone.key, day_or=cron.day_or, slug="nightly"
                ),
                parameters={"yard": str(yard.root.resolve())},
                entrypoint_type=EntrypointType.MODULE_PATH,
            )
        )
        missed = _catch_up(yard, deployment_id)
        pages = get_current_settings().ui_url if schedule.web_ui else None
        yield Service(yard, runner, url, pages, f"{nightly.name}/{name}", next_due(yard), missed)


def _give_up(yard: Yard, cause: str) -> None:
    """End at once. Stopping in good order needs the server, and would wait minutes for it."""
    print(cause, file=sys.stderr, flush=True)
    notifier_of(yard.root).report_no_schedule(cause)
    for night in multiprocessing.active_children():
        night.kill()
    os._exit(1)


def _catch_up(yard: Yard, deployment_id: UUID) -> date | None:
    """After downtime, run the last night that was due in place of all that were missed.

    It places their items too, and without planning work on days that have gone by.
    """
    if not due_runs(deployment_id, limit=1):
        return None  # the schedule is new
    with get_client(sync_client=True) as client:
        while runs := due_runs(deployment_id, "SCHEDULED"):
            for run in runs:
                client.set_flow_run_state(run.id, Cancelled(name="Missed"), force=True)
        due = last_due(yard)
        if _has_run(yard, yard.date_at(due)):
            return None
        client.create_flow_run_from_deployment(deployment_id, state=Scheduled(scheduled_time=due))
    return yard.date_at(due)


def _has_run(yard: Yard, night: date) -> bool:
    with suppress(YardloadError), open_results(yard) as db:
        return night <= (latest_night(db) or date.min)
    return False


@contextmanager
def _only_scheduler(yard: Yard) -> Iterator[None]:
    try:
        held = FileLock(yard.root / ".schedule-lock").acquire(blocking=False)
    except Timeout:
        raise YardBusyError(f"Another `yardload schedule` is serving {yard.root}.") from None
    with held:
        yield
