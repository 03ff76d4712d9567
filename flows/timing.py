"""When a yard's nights fall due, and which night a run of the flow is for."""

from contextlib import suppress
from datetime import UTC, date, datetime
from uuid import UUID
from zoneinfo import ZoneInfo

from cronsim import CronSim
from prefect import get_client, runtime
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.sorting import FlowRunSort
from prefect.context import FlowRunContext
from tzlocal import get_localzone_name

from yardload.tasks.errors import UsageError
from yardload.tasks.yard import Yard


def zone_of(yard: Yard) -> ZoneInfo:
    """Prefect needs the zone by name; without one it would schedule in UTC."""
    with suppress(LookupError, ValueError):
        if name := yard.settings.calendar.timezone or get_localzone_name():
            return ZoneInfo(name)
    raise UsageError("This machine's time zone has no name. Set calendar.timezone in the settings.")


def next_due(yard: Yard) -> datetime:
    return next(CronSim(yard.settings.schedule.cron, datetime.now(zone_of(yard))))


def last_due(yard: Yard) -> datetime:
    return yard.settings.schedule.last_before(datetime.now(zone_of(yard)))


def due_runs(deployment_id: UUID, *states: str, limit: int | None = None) -> list[FlowRun]:
    """A deployment's runs whose time has come, the latest first; those in these states, if any."""
    due = {
        "deployment_id": {"any_": [deployment_id]},
        "expected_start_time": {"before_": datetime.now(UTC)},
        "state": {"type": {"any_": states}} if states else None,
    }
    with get_client(sync_client=True) as client:
        return client.read_flow_runs(
            flow_run_filter=FlowRunFilter.model_validate(due),
            sort=FlowRunSort.EXPECTED_START_TIME_DESC,
            limit=limit,
        )


def night_of_this_run(yard: Yard) -> date | None:
    """The date for which the run was scheduled; None if a later night's run is due as well.

    That one places this night's items too, without planning work on days that have gone by.
    """
    night = yard.date_at(runtime.flow_run.scheduled_start_time)
    context = FlowRunContext.get()
    if not (context and (run := context.flow_run) and run.deployment_id):
        return night
    for other in due_runs(run.deployment_id, "SCHEDULED", "PENDING", "RUNNING"):
        is_later = other.expected_start_time and yard.date_at(other.expected_start_time) > night
        if is_later and not other.parameters.get("night"):
            return None
    # A server that was down has made no runs for the last nights, so its latest stands in for them.
    return max(night, yard.date_at(last_due(yard))) if run.auto_scheduled else night
