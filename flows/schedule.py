"""Serving the nightly flow from this process, on the yard's schedule."""

import asyncio
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from uuid import UUID
from zoneinfo import ZoneInfo

from cronsim import CronSim
from filelock import FileLock, Timeout
from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import Cancelled, Scheduled
from prefect.types.entrypoint import EntrypointType
from tzlocal import get_localzone_name

from yardload.flows.nightly import nightly
from yardload.flows.reporting import name_on_server
from yardload.flows.server import prefect_server
from yardload.tasks.errors import UsageError, YardBusyError, YardloadError
from yardload.tasks.publish.results import open_results
from yardload.tasks.warehouse.runs import latest_night
from yardload.tasks.yard import Yard


@dataclass(frozen=True)
class Service:
    """The yard's deployment, registered and ready to be served."""

    runner: Runner
    api_url: str
    deployment: str
    next_run: datetime
    missed_night: date | None  # which is run at once

    def serve(self) -> None:
        """Run the nights as they fall due, until SIGINT or SIGTERM. A night under way is undone."""
        signal.signal(signal.SIGINT, self.runner.handle_sigterm)
        try:
            asyncio.run(self.runner.start())
        except* (RuntimeError, OSError) as lost:
            raise YardloadError(
                f"The Prefect server at {self.api_url} was lost: {lost.exceptions[0]}"
            ) from lost


@contextmanager
def scheduled(yard: Yard) -> Iterator[Service]:
    schedule, zone = yard.settings.schedule, zone_of(yard)
    name = name_on_server(yard)
    with _only_scheduler(yard), prefect_server(yard.root / ".prefect", schedule.port) as url:
        # Not paused on shutdown: a team's server should show the nights as late while we are down.
        runner = Runner(name, limit=1, pause_on_shutdown=False)
        deployment_id = asyncio.run(
            runner.aadd_flow(
                nightly,
                name=name,
                description=f"The nights of {yard.root.resolve()}",
                schedule=Cron(schedule.cron, timezone=zone.key, slug="nightly"),
                parameters={"yard": str(yard.root.resolve())},
                entrypoint_type=EntrypointType.MODULE_PATH,
            )
        )
        now = datetime.now(zone)
        missed = _catch_up(yard, deployment_id, next(CronSim(schedule.cron, now, reverse=True)))
        next_run = next(CronSim(schedule.cron, now))
        yield Service(runner, url, f"{nightly.name}/{name}", next_run, missed)


def zone_of(yard: Yard) -> ZoneInfo:
    """Prefect needs the zone by name; without one it would schedule in UTC."""
    with suppress(LookupError, ValueError):
        if name := yard.settings.calendar.timezone or get_localzone_name():
            return ZoneInfo(name)
    raise UsageError("This machine's time zone has no name. Set calendar.timezone in the settings.")


def _catch_up(yard: Yard, deployment_id: UUID, last_due: datetime) -> date | None:
    """After downtime, run the last night that was due in place of all that were missed.

    It places their items too, and without planning work on days that have gone by.
    """
    with get_client(sync_client=True) as client:
        due = {
            "deployment_id": {"any_": [deployment_id]},
            "expected_start_time": {"before_": datetime.now(UTC)},
        }
        if not client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(due), limit=1):
            return None  # the schedule is new
        waiting = FlowRunFilter.model_validate(due | {"state": {"type": {"any_": ["SCHEDULED"]}}})
        while runs := client.read_flow_runs(flow_run_filter=waiting):
            for run in runs:
                client.set_flow_run_state(run.id, Cancelled(name="Missed"), force=True)
        night = yard.date_at(last_due)
        if _has_run(yard, night):
            return None
        client.create_flow_run_from_deployment(
            deployment_id, state=Scheduled(scheduled_time=last_due)
        )
    return night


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
