"""The picture of each shop that the night works from."""

from dataclasses import fields
from datetime import date, timedelta
from itertools import compress
from typing import Any, get_args

import numpy as np
import polars as pl

from yardload.tasks.allocation.problem import URGENCIES
from yardload.tasks.outlook.queues import Floats
from yardload.tasks.settings import Weekday
from yardload.tasks.shops.history import History, Reports
from yardload.tasks.shops.picture import Shop, picture
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.steps import uses
from yardload.tasks.warehouse.tables import append, create_temporary, select

_PACES = {
    **dict.fromkeys(("family", "partner_id"), pl.String),
    **dict.fromkeys(("measured_capacity", "measured_low", "measured_high"), pl.Float64),
    **dict.fromkeys(("busy_days", "stall_share"), pl.Float64),
    "stalled_since": pl.Date,
}


@uses(
    "shops/past_days",
    reads=["shop_jobs", "shop_messages"],
    writes=["shop_paces", "shop_habits", "presumed_work"],
)
def measure_shops(night: Night) -> None:
    shops, paces = select(night.db, "from shop_numbers order by family, shop"), []
    for (family,), own in shops.group_by("family", maintain_order=True):
        paces += _measure(night, str(family), own)
    create_temporary(night.db, "shop_paces", pl.DataFrame(paces, _PACES))


def _measure(night: Night, family: str, shops: pl.DataFrame) -> list[dict[str, Any]]:
    """Fill shop_habits and presumed_work for one family, and return its rows of shop_paces."""
    db, settings = night.db, night.settings.capacity
    jobs = select(db, "from shop_jobs where family = ? order by project_id, item_id", family)
    reports = select(
        db,
        "select shop, sent, happened from shop_messages where family = ? and sent >= ?",
        family,
        -settings.pace_days // 2,
    )
    found, left = picture(
        History(*(jobs[field.name].to_numpy() for field in fields(History))),
        Reports(*(column.to_numpy() for column in reports)),
        shops["declared"].to_numpy(),
        _day_factor(night, family, shops.height),
        settings,
    )
    named = list(zip(shops["partner_id"], found, strict=True))
    habits = [
        {"partner_id": name} | row for name, shop in named for row in _habits(shop, night.date)
    ]
    presumed = jobs.select("project_id", "item_id", "partner_id", remaining_work=pl.Series(left))
    append(
        db,
        "shop_habits",
        pl.DataFrame(habits, infer_schema_length=None),
        run_date=night.date,
        family=family,
    )
    append(db, "presumed_work", presumed.filter(jobs["shipped"].is_infinite()), family=family)
    return [{"family": family, "partner_id": name} | _pace(it, night.date) for name, it in named]


def _day_factor(night: Night, family: str, shops: int) -> Floats:
    """The calendar of the days that are measured. Those before it began had no work either."""
    days = night.run("shops/past_days", family=family).fetchnumpy()
    factor = np.ones((shops, night.settings.capacity.pace_days))
    factor[days["shop"], days["day"]] = days["capacity_factor"]
    return factor


def _pace(shop: Shop, night: date) -> dict[str, Any]:
    return {
        "measured_capacity": shop.pace.measured,
        "measured_low": shop.pace.low,
        "measured_high": shop.pace.high,
        "busy_days": shop.pace.busy_days,
        "stall_share": float(shop.stall_factor),
        "stalled_since": shop.stalled_since and night + timedelta(shop.stalled_since),
    }


def _habits(shop: Shop, night: date) -> list[dict[str, Any]]:
    habits = shop.reporting
    reports: dict[str, Any] = {"reports_what": habits.what}
    if shop.week is not None:
        from_monday = np.roll(shop.week, night.weekday())
        reports["working_week"] = ", ".join(compress(get_args(Weekday), from_monday))
    if habits.what != "nothing":
        reports["report_lag_days"] = habits.lag
        reports["report_every_days"] = habits.every
        reports["known_through"] = night + timedelta(habits.through)
    return [
        {"urgency": urgency, "days_before": before, "days_after": after} | reports
        for urgency, before, after in zip(URGENCIES, shop.days_before, shop.days_after, strict=True)
    ]
