"""What a night leaves on the Prefect server, and says through it."""

import hashlib
import re
from datetime import date
from pathlib import Path
from typing import Any

from prefect import Flow, get_run_logger
from prefect.artifacts import create_table_artifact
from prefect.blocks.core import Block
from prefect.client.schemas.objects import FlowRun, State

from yardload.flows.lifeline import is_stopping
from yardload.tasks.night.notices import Notice, Notifier, notify_settings
from yardload.tasks.publish.results import open_results
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Yard


def name_on_server(yard: Yard) -> str:
    """A name in the letters that Prefect allows, which no other yard of this machine has."""
    root = yard.root.resolve()
    digest = hashlib.sha256(bytes(root)).hexdigest()[:6]
    return "-".join([*re.findall("[a-z0-9]+", root.name.lower()), digest])


def attach_scorecard(yard: Yard, night: date) -> None:
    try:
        with open_results(yard) as db:
            query = "select * exclude (run_date) from scorecards where run_date = ? order by all"
            scorecards = select(db, query, night)
        create_table_artifact(
            scorecards.to_dicts(),
            key=f"scorecard-{name_on_server(yard)}",
            description=f"The night of {night}; lower is better.",
        )
    except Exception as error:  # the night is stored, and must not be shown as failed
        get_run_logger().warning("The scorecard could not be attached: %r", error)


class _FlowNotifier(Notifier):
    def report_failure(self, night: date | None, cause: str) -> None:
        if not is_stopping():
            super().report_failure(night, cause)


def notifier_of(root: Path) -> Notifier:
    root = root.expanduser()
    return _FlowNotifier(root, notify_settings(root), _send_to_block)


def report_crash(flow: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    """A process that died can say nothing, so the runner or worker that started it calls this."""
    if flow_run.deployment_id:  # else it is Ctrl-C at a terminal
        notifier = notifier_of(Path(flow_run.parameters["yard"]))
        notifier.report_failure(None, f"Its process ended early. {state.message}")


def _send_to_block(slug: str, notice: Notice) -> None:
    block: Any = Block.load(slug)
    with block.raise_on_failure():
        block.notify(notice.body, subject=notice.subject)
