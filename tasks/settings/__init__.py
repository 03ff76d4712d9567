"""yardload.toml: every setting, its default and its meaning."""

import difflib
import tomllib
from pathlib import Path
from typing import Any

from pydantic import Field, ValidationError, field_validator

from yardload.tasks.errors import UsageError
from yardload.tasks.settings.allocation import Allocation, Backfill, Objective
from yardload.tasks.settings.capacity import Capacity
from yardload.tasks.settings.exchange import Mail, Portal
from yardload.tasks.settings.forecast import Forecast
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.settings.operations import Notify, Schedule
from yardload.tasks.settings.orders import Orders
from yardload.tasks.settings.painting import Painting
from yardload.tasks.settings.report import Report
from yardload.tasks.settings.section import Section
from yardload.tasks.settings.sources import Source, SourceName
from yardload.tasks.settings.work import STANDARD_FAMILIES, Calendar, Family, Stages, Weekday, Work

__all__ = ["Allocation", "Objective", "Settings", "Weekday", "load_settings"]


class Settings(Section):
    families: dict[str, Family] = Field(
        STANDARD_FAMILIES,
        description="Pools of work. Spool and steel are built in; add or change any.",
    )
    inputs: InputSettings = Field(InputSettings(), description="How the inbox is read.")
    sources: dict[SourceName, Source] = Field(
        {},
        description="Queries whose rows are read each night, as a file of their kind would be.",
        examples=[
            {
                "design": {
                    "kind": "items",
                    "url": "sqlite:///design.db",
                    "query": "select * from spools",
                }
            }
        ],
    )
    calendar: Calendar = Field(Calendar(), description="Which days are worked.")
    work: Work = Field(Work(), description="Work, urgency and lateness.")
    stages: Stages = Field(Stages(), description="What a reported stage says about progress.")
    orders: Orders = Field(Orders(), description="How orders reach the shops.")
    capacity: Capacity = Field(Capacity(), description="How shops are evaluated.")
    allocation: Allocation = Field(Allocation(), description="What the engine aims at.")
    painting: Painting = Field(Painting(), description="The way from the maker to the yard.")
    forecast: Forecast = Field(Forecast(), description="Forecasts, and the moves proposed.")
    backfill: Backfill = Field(Backfill(), description="How past nights are played.")
    report: Report = Field(Report(), description="What people read.")
    schedule: Schedule = Field(Schedule(), description="When nights run by themselves.")
    notify: Notify = Field(Notify(), description="Who is told when a night needs a person.")
    mail: Mail = Field(Mail(), description="How the shops' lists are mailed.")
    portal: Portal = Field(Portal(), description="The shops' own pages.")
    lock_wait_seconds: float = Field(
        60.0, ge=0, description="How long to wait for a busy yard before giving up."
    )

    @field_validator("families", mode="before")
    @classmethod
    def _over_the_standard(cls, declared: Any) -> Any:
        if not isinstance(declared, dict):
            return declared
        merged: dict[str, Any] = {name: f.model_dump() for name, f in STANDARD_FAMILIES.items()}
        for written, family in declared.items():
            name = written.strip().lower()
            merged[name] = merged.get(name, {}) | family if isinstance(family, dict) else family
        return merged

    @property
    def paint_family(self) -> str:
        """The family of painting jobs. Without painting, a yard may have a `paint` of its own."""
        return "paint" if self.painting.enabled or "paint" not in self.families else ""

    def changed(self, source: str, **sections: dict[str, Any]) -> "Settings":
        """These settings with some values replaced. A value of None replaces nothing."""
        values = self.model_dump()
        for name, section in sections.items():
            values[name] |= {key: value for key, value in section.items() if value is not None}
        return _validated(values, source)


def load_settings(path: Path) -> Settings:
    """The settings in `path`, or the defaults if there is no such file."""
    if not path.exists():
        return Settings()
    try:
        values = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError as error:
        raise UsageError(f"{path} is not UTF-8 text. Save it as UTF-8.") from error
    except (OSError, tomllib.TOMLDecodeError) as error:
        raise UsageError(f"{path} cannot be read: {error}") from error
    return _validated(values, str(path))


def _validated(values: dict[str, Any], source: str) -> Settings:
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        lines = [f"{source} has settings that cannot be used:"]
        for fault in error.errors():
            key = ".".join(map(str, fault["loc"]))
            if fault["type"] == "extra_forbidden":
                lines.append(f"  {key}: no such setting.{_suggestion(key)}")
            else:
                cause = fault["msg"].removeprefix("Value error, ")
                is_shown = not isinstance(fault["input"], dict) and not key.startswith("sources")
                value = f" = {fault['input']!r}" if is_shown else ""  # a source's may be a password
                lines.append(f"  {key}{value}: {cause}")
        raise UsageError("\n".join(lines)) from error


def _suggestion(key: str) -> str:
    def keys(values: dict[str, Any], prefix: str) -> list[str]:
        found = []
        for name, value in values.items():
            found.append(prefix + name)
            if isinstance(value, dict):
                found += keys(value, f"{prefix}{name}.")
        return found

    known = keys(Settings().model_dump(), "")
    misplaced = [name for name in known if name.rpartition(".")[2] == key.rpartition(".")[2]]
    nearest = misplaced or difflib.get_close_matches(key, known, n=1)
    return f" Did you mean {nearest[0]}?" if nearest else ""
