"""The nightly flow."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

from prefect import flow, get_run_logger, runtime, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.states import Completed

from yardload.flows.reporting import attach_scorecard, notifier_of, report_crash
from yardload.flows.timing import night_of_this_run
from yardload.tasks.night.live import EarlierNightError, LiveNight, Task, is_transient, open_night
from yardload.tasks.settings import Objective
from yardload.tasks.yard import Yard


@flow(name="yardload-nightly", on_crashed=[report_crash])
def nightly(
    yard: str,
    night: date | None = None,
    objective: Objective | None = None,
    time_limit: float | None = None,
    strict: bool = False,
) -> date | State[Any]:
    """Read the inbox, take each step of the pipeline as a task, and publish.

    The night defaults to the date, in the yard's time zone, for which the run was scheduled.
    """
    notifier = notifier_of(Path(yard))
    with notifier.reporting_failure(night):
        opened = Yard.open(yard).with_options(objective=objective, time_limit=time_limit)
        day = night or night_of_this_run(opened)
    if not day:
        return Completed(name="Skipped", message="A later night is due.")
    with notifier.reporting_failure(day):
        try:
            _run_with_retries(opened, day, strict)
        except EarlierNightError:
            if night:
                raise
            return Completed(name="Skipped", message=f"A night after {day} has been run already.")
    attach_scorecard(opened, day)
    notifier.report_findings(opened, day)
    return day


def _run_with_retries(yard: Yard, day: date, strict: bool) -> None:
    """A night is one transaction, so it is retried whole. A person at a terminal is not kept."""

    @task(
        cache_policy=NO_CACHE,
        retries=yard.settings.schedule.retries if runtime.deployment.id else 0,
        retry_delay_seconds=yard.settings.schedule.retry_delay_seconds,
        retry_condition_fn=lambda _task, _run, state: is_transient(state.data),
    )
    def night() -> None:
        with open_night(yard, day, strict=strict) as live:
            done: dict[str, State[None]] = {}
            for step in live.steps():
                as_task = task(
                    name=step.name,
                    cache_policy=NO_CACHE,
                    retries=step.retries,
                    retry_delay_seconds=step.retry_delay_seconds,
                )
                done[step.name] = as_task(_logged(live, step))(
                    return_state=True, wait_for=[done[it] for it in step.after]
                )
                if not step.is_optional:
                    done[step.name].result()  # raises what the step raised

    night()


def _logged(live: LiveNight, step: Task) -> Callable[[], None]:
    def run() -> None:
        said, rows = step.run(), live.rows_in(step.writes)
        parts = filter(None, (said, rows and f"rows: {rows}"))
        get_run_logger().info("%s: %s", step.name, "; ".join(parts) or "done")

    return run
