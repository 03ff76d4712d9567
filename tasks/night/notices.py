"""Telling a person that a night has failed, or needs a look. Nothing here can fail a night."""

import logging
import os
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from yardload import sql
from yardload.tasks.errors import YardloadError
from yardload.tasks.publish.results import open_results
from yardload.tasks.settings.operations import Event, Notify
from yardload.tasks.yard import SETTINGS_FILE, Yard

EXAMPLES = 5  # of each event

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Notice:
    subject: str
    body: str
    events: list[Event]
    night: date | None


@dataclass(frozen=True)
class Notifier:
    root: Path
    settings: Notify
    # Blocks need Prefect, so a flow brings the function that sends to one.
    send_to_block: Callable[[str, Notice], None] | None = None

    @contextmanager
    def reporting_failure(self, night: date | None) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            is_plain = isinstance(error, YardloadError | OSError)
            self.report_failure(night, str(error) if is_plain else repr(error))
            raise

    def report_failure(self, night: date | None, cause: str) -> None:
        if "failure" in self.settings.events:
            self._send(Notice(self._subject(night, "failed"), cause, ["failure"], night))

    def report_no_schedule(self, cause: str) -> None:
        if "failure" in self.settings.events:
            subject = f"Yardload, {self.root.resolve().name}: the schedule has stopped"
            self._send(Notice(subject, cause, ["failure"], None))

    def report_findings(self, yard: Yard, night: date) -> None:
        """One notice for all that the published night holds of the events asked for."""
        if not (self._webhook_url or self.settings.block):
            return
        with _never_failing("The notification could not be put together"):
            with open_results(yard) as db:
                found = sql.run(db, "night/findings", night=night, examples=EXAMPLES).fetchall()
            events, lines = [], []
            for event, cases, messages in found:
                if event in self.settings.events:
                    events.append(event)
                    lines += [f"- {message}" for message in messages]
                    if cases > len(messages):
                        lines.append(f"  and {cases - len(messages):,} more of this kind")
            if events:
                subject = self._subject(night, "needs attention")
                self._send(Notice(subject, "\n".join(lines), events, night))

    @property
    def _webhook_url(self) -> str:
        return self.settings.webhook_url or os.environ.get("YARDLOAD_WEBHOOK_URL", "")

    def _subject(self, night: date | None, outcome: str) -> str:
        which = f"the night of {night}" if night else "the night"
        return f"Yardload, {self.root.resolve().name}: {which} {outcome}"

    def _send(self, notice: Notice) -> None:
        if self._webhook_url:
            with _never_failing("The webhook could not be notified"):
                self._post(notice)
        if self.settings.block and self.send_to_block:
            with _never_failing(f"The block {self.settings.block} could not be notified"):
                self.send_to_block(self.settings.block, notice)

    def _post(self, notice: Notice) -> None:
        from yardload.tasks.night.webhook import post  # late: most nights say nothing

        facts = {
            "yard": str(self.root.resolve()),
            "night": notice.night and notice.night.isoformat(),
            "events": notice.events,
        }
        text = f"{notice.subject}\n{notice.body}"
        post(self._webhook_url, text, facts, as_card=self.settings.teams_card)


def notify_settings(root: Path) -> Notify:
    """The section [notify] by itself, so that a mistake in another can still be reported."""
    with suppress(OSError, ValueError):
        values = tomllib.loads((root / SETTINGS_FILE).read_text(encoding="utf-8-sig"))
        return Notify.model_validate(values.get("notify", {}))
    return Notify()


@contextmanager
def _never_failing(what: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        # A library's own message may quote the secret address.
        cause = error if isinstance(error, YardloadError) else type(error).__name__
        logger.warning("%s: %s.", what, cause)
