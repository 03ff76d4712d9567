"""What the steps of a night work on."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import get_args

from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.settings import Settings, Weekday


@dataclass(frozen=True)
class Night:
    db: DuckDBPyConnection
    date: date
    settings: Settings
    # In a study: judge each shop by the items it really made, not by those it is given.
    as_recorded: bool = False

    def run(self, *names: str, **parameters: object) -> DuckDBPyConnection:
        """Run SQL files. They may mention `$night`, and settings by their names."""
        for name in names:
            sql.run(self.db, name, **self._parameters | parameters)
        return self.db

    def run_if_painting(self, *names: str) -> None:
        if self.settings.painting.enabled:
            self.run(*names, **self.settings.painting.model_dump())

    @cached_property
    def _parameters(self) -> dict[str, object]:
        settings = self.settings
        weekdays = get_args(Weekday)
        return {
            "night": self.date,
            "as_recorded": self.as_recorded,
            "painting": settings.painting.enabled,
            "paint_family": settings.paint_family,
            "only_family": None,
            "working_weekdays": [weekdays.index(day) + 1 for day in settings.calendar.working_week],
            **settings.work.model_dump(),
            **settings.stages.model_dump(),
            **settings.capacity.model_dump(),
        }
