"""The sections of the settings that say when nights run, and who hears of them."""

from datetime import UTC, date, datetime, time, timedelta
from typing import Literal, get_args

from cronsim import CronSim
from pydantic import Field, field_validator

from yardload.tasks.settings.cron import spelt_out
from yardload.tasks.settings.section import Section

Event = Literal[
    "failure",
    "overload",
    "unallocated",
    "stale_progress",
    "not_issued",
    "order_changed",
    "closed_shop",
    "missed_nights",
    "refused",
    "stalled",
]


class Schedule(Section):
    cron: str = Field(
        "0 2 * * *", description="When `yardload schedule` runs a night, in calendar.timezone."
    )
    retries: int = Field(
        3,
        ge=0,
        le=100,
        description="How often a scheduled night is retried after a transient fault.",
    )
    retry_delay_seconds: float = Field(300.0, ge=0, description="The pause before each retry.")
    port: int = Field(
        0, ge=0, le=65535, description="The port of its own Prefect server; 0 takes a free one."
    )
    web_ui: bool = Field(
        False, description="Serve Prefect's web UI from its own server, to this machine only."
    )

    def runs_on(self, day: date) -> bool:
        eve = datetime.combine(day, time(), UTC) - timedelta(seconds=1)
        return next(CronSim(self.cron, eve)).date() == day

    def last_before(self, moment: datetime) -> datetime:
        return next(CronSim(self.cron, moment, reverse=True))

    @field_validator("cron")
    @classmethod
    def _runnable(cls, cron: str) -> str:
        spelt_out(cron)
        return cron


class Notify(Section):
    webhook_url: str = Field(
        "",
        repr=False,
        description="Where to post notifications; empty means $YARDLOAD_WEBHOOK_URL, if set.",
    )
    teams_card: bool = Field(
        False, description="Add a card for Teams, even if the address is not a Teams workflow's."
    )
    block: str = Field(
        "", description="A notification block on the Prefect server, such as slack-webhook/yard."
    )
    events: tuple[Event, ...] = Field(
        get_args(Event), description="What to be told of; by default, everything."
    )

    @field_validator("webhook_url")
    @classmethod
    def _web_address(cls, url: str) -> str:
        if url and not url.lower().startswith(("http://", "https://")):
            raise ValueError("must start with https:// or http://")
        return url

    @field_validator("block")
    @classmethod
    def _type_and_name(cls, block: str) -> str:
        if block and "/" not in block:
            raise ValueError("write the block's type and name, as in slack-webhook/yard")
        return block
