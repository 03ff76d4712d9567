"""From the stored tables to what forecasts are made of."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
import polars as pl

from yardload import sql
from yardload.tasks.allocation.problem import URGENCIES
from yardload.tasks.forecast.model import Model
from yardload.tasks.forecast.outlook import Outlook
from yardload.tasks.forecast.shops import Shops
from yardload.tasks.forecast.workdays import Workdays
from yardload.tasks.settings import Weekday
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import select

DAYS_BACK, DAYS_AHEAD = 1500, 3650  # the calendar's reach; dates beyond count as its ends


@dataclass(frozen=True)
class Family:
    name: str
    jobs: pl.DataFrame  # as in sql/forecast/open_jobs.sql
    shops: Shops

    def outlook(self, models: dict[str, Model]) -> Outlook:
        return Outlook.of(self.jobs, self.shops, models.get(self.name, Model()))


def families(night: Night) -> list[Family]:
    """Those that have open jobs."""
    settings = night.settings
    habits = _rows(night, "shops", urgencies=list(URGENCIES)).with_columns(
        shop=pl.col("partner_id").rank("dense").cast(pl.Int64) - 1
    )
    workdays = _workdays(night, habits["partner_id"].unique().sort())
    waits = settings.forecast.model_dump(include={"setback_days", "transfer_days"})
    open_jobs = _rows(night, "open_jobs", urgencies=list(URGENCIES), **waits)
    return [
        Family(
            name,
            jobs,
            Shops(
                habits.filter(family=name).drop("family"),
                workdays,
                settings.stages.welded,
                settings.forecast.setback_days,
                _routes(night) if name == settings.paint_family else None,
            ),
        )
        for (name,), jobs in open_jobs.group_by("family", maintain_order=True)
    ]


def models(night: Night) -> dict[str, Model]:
    stored = night.db.execute("select family, model from forecast_models").fetchall()
    return {family: Model.from_json(model) for family, model in stored}


def history(night: Night) -> pl.DataFrame:
    weeks = night.settings.forecast.history_weeks
    return _rows(night, "history", urgencies=list(URGENCIES), history_weeks=weeks)


def allowed_moves(night: Night) -> pl.DataFrame:
    return _rows(night, "allowed_moves")


def _rows(night: Night, name: str, **parameters: object) -> pl.DataFrame:
    rows: pl.DataFrame = sql.query(
        night.db, f"forecast/{name}", night=night.date, **parameters
    ).pl()
    return rows.cast({pl.Int32: pl.Int64})


def _routes(night: Night) -> pl.DataFrame:
    return select(
        night.db,
        "select partner_id as maker_id, painter_id as partner_id, transit_days from routes",
    )


def _workdays(night: Night, partner_ids: pl.Series) -> Workdays:
    """A row for each shop, and a last one for the yard."""
    week = np.isin(get_args(Weekday), night.settings.calendar.working_week).astype(float)
    weekdays = (night.date.weekday() + np.arange(-DAYS_BACK, DAYS_AHEAD + 1)) % 7
    factor = np.tile(week[weekdays], (len(partner_ids) + 1, 1))
    days = select(night.db, "select * replace (day - ? as day) from short_days", night.date)
    places = {partner_id: place for place, partner_id in enumerate([*partner_ids, None])}
    days = days.with_columns(
        shop=pl.col("partner_id").replace_strict(places, default=None, return_dtype=pl.Int64)
    ).drop_nulls("shop")
    factor[days["shop"], days["day"] + DAYS_BACK] = days["capacity_factor"]
    return Workdays(-DAYS_BACK, factor, float(week.mean()))
