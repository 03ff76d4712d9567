"""What the steps work on."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import get_args

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.holidays import public_holidays
from yardload.tasks.outlook.yard import FARTHEST_SLIP_DAYS, Outlook
from yardload.tasks.settings import Settings, Weekday

WEEKS_AHEAD = 26  # of capacity_outlook
OUTLOOK = "outlook_in_memory"  # what steps call `Night.outlook` when they say what they read


@dataclass(frozen=True)
class Replay:
    """What a backfill hands the engine. Shops are then judged by what they really made."""

    placing_from: date
    project_id: str | None
    learns: bool = False  # the night is played for its forecasts, and so learns as a live one does


@dataclass
class Night:
    db: DuckDBPyConnection
    date: date
    settings: Settings
    replay: Replay | None = None
    outlook: Outlook = field(init=False, repr=False)  # left by the step that forecasts

    def run(self, *names: str, **parameters: object) -> DuckDBPyConnection:
        """Run SQL files. They may mention `$night`, and settings by their names."""
        for name in names:
            sql.run(self.db, name, **self._parameters | parameters)
        return self.db

    def rows(self, name: str, **parameters: object) -> pl.DataFrame:
        """The rows of a file that holds one query."""
        rows: pl.DataFrame = sql.query(self.db, name, **self._parameters | parameters).pl()
        return rows

    @cached_property
    def _parameters(self) -> dict[str, object]:
        settings, painting, replay = self.settings, self.settings.painting, self.replay
        weekdays, years = get_args(Weekday), range(self.date.year - 4, self.date.year + 5)
        return {
            "night": self.date,
            "steps_digest": sql.digest(),
            "as_recorded": replay is not None,
            "placing_from": replay.placing_from if replay else self.date,
            "project_id": replay and replay.project_id,
            "painting": painting.enabled,
            "paint_family": settings.paint_family,
            # Without painting, a yard is free to call an ordinary family of its own so.
            "makes_paint": not settings.paint_family,
            "paint_cycle_days": painting.standard_cycle_days,
            "weeks_ahead": WEEKS_AHEAD,
            "farthest_slip": FARTHEST_SLIP_DAYS,
            "working_weekdays": [weekdays.index(day) + 1 for day in settings.calendar.working_week],
            "holidays": public_holidays(settings.calendar.holidays, years),
            **painting.model_dump(include={"transit_days", "surface_m2_per_tonne"}),
            **settings.work.model_dump(),
            **settings.orders.model_dump(),
            **settings.stages.model_dump(),
            **settings.capacity.model_dump(),
        }
