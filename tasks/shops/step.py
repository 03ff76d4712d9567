"""The picture of each shop that the night works from."""

from dataclasses import fields
from datetime import date, timedelta
from typing import Any

import numpy as np
import polars as pl

from yardload.tasks.allocation.problem import URGENCIES
from yardload.tasks.outlook.queues import Floats
from yardload.tasks.shops.history import History, Reports
from yardload.tasks.shops.picture import Shop, picture
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import append, select


def shop_state(night: Night) -> None:
    """Finding what the shops hold"""
    night.run("shops/history")
    shops = select(night.db, "from shop_numbers order by family, shop")
    for (family,), own in shops.group_by("family", maintain_order=True):
        _measure(night, str(family), own)
    night.run("shops/remaining_work", "shops/open_work", "shops/booked_days")


def capacities(night: Night) -> None:
    """Evaluating capacities"""
    night.run("shops/shop_records", "shops/partner_capacities", "shops/backlog_days")


def _measure(night: Night, family: str, shops: pl.DataFrame) -> None:
    """Fill shop_paces, shop_habits and presumed_work for one family."""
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
    paces = [{"partner_id": name} | _pace(shop, night.date) for name, shop in named]
    habits = [
        {"partner_id": name} | row for name, shop in named for row in _habits(shop, night.date)
    ]
    presumed = jobs.select("project_id", "item_id", remaining_work=pl.Series(left))
    append(db, "shop_paces", pl.DataFrame(paces, infer_schema_length=None), family=family)
    append(
        db,
        "shop_habits",
        pl.DataFrame(habits, infer_schema_length=None),
        run_date=night.date,
        family=family,
    )
    append(db, "presumed_work", presumed.filter(jobs["shipped"].is_infinite()), family=family)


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
    if habits.what != "nothing":
        reports["report_lag_days"] = habits.lag
        reports["report_every_days"] = habits.every
        reports["known_through"] = night + timedelta(habits.through)
    return [
        {"urgency": urgency, "days_before": before, "days_after": after} | reports
        for urgency, before, after in zip(URGENCIES, shop.days_before, shop.days_after, strict=True)
    ]
