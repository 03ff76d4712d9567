"""From a night's tables to what lateness is judged by: the shops' queues, paces and habits."""

from datetime import date

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.allocation.problem import NONE, URGENCIES, Ints, Timing
from yardload.tasks.outlook.queues import Jobs
from yardload.tasks.placing.columns import floats, indexes, ints
from yardload.tasks.warehouse.tables import select

_KEY = ("project_id", "item_id")


def load_timing(
    db: DuckDBPyConnection,
    shops: pl.DataFrame,
    loads: pl.DataFrame,
    items: pl.DataFrame,
    days: pl.Series,
) -> Timing:
    """For these items, on the planned `days`; every other open job is held by its shop.

    `shops` and `loads` are all of a family's partner_capacities and partner_loads of the night.
    """
    night, family = shops.select("run_date", "family").row(0)
    partner_ids = tuple(shops["partner_id"])

    def from_tonight(column: str) -> pl.Expr:
        return (pl.col(column) - pl.lit(night)).dt.total_days()

    jobs: pl.DataFrame = sql.query(db, "placing/queued_jobs", night=night, family=family).pl()
    asked = items.select(*_KEY, "start_date", "due_date").join(
        jobs, on=_KEY, how="left", maintain_order="left"
    )
    asked = asked.select(
        "maker_id",
        pl.coalesce("start_day", from_tonight("start_date")),
        pl.coalesce("due_day", from_tonight("due_date")),
    )
    held = jobs.filter(pl.col("work_left") > 0, pl.col("partner_id").is_in(partner_ids)).join(
        items, on=_KEY, how="anti", maintain_order="left"
    )
    before, after = _habits(db, night, family, partner_ids)
    shop, urgency = indexes(held["partner_id"], partner_ids), indexes(held["urgency"], URGENCIES)
    started = held["is_started"].to_numpy()
    arrives = ints(held["start_day"] + held["transit_days"])
    ready = np.where(started, 0, arrives + before[shop, urgency]).clip(0)
    makers = asked["maker_id"]
    is_routed = makers.is_not_null().any()
    pace = (shops["measured_capacity"] * shops["stall_factor"]).fill_null(shops["capacity"])
    return Timing(
        start=ints(asked["start_day"]),
        due=ints(asked["due_day"]),
        days=ints((days - night).dt.total_days()),
        pace=floats(pace),
        day_factor=floats(loads["capacity_factor"]).reshape(shops.height, -1),
        held=Jobs(shop, floats(held["work_left"]), ready, ints(held["due_day"]), urgency, started),
        days_before=before,
        days_after=after,
        transit=transit_from(db, makers, partner_ids).clip(0) if is_routed else None,
        own_painter=indexes(makers, partner_ids) if is_routed else None,
    )


def transit_from(db: DuckDBPyConnection, makers: pl.Series, painters: tuple[str, ...]) -> Ints:
    """For each of these makers, the days to each painter; NONE where there is no route."""
    routes = select(db, "from routes").filter(pl.col("painter_id").is_in(painters))
    senders = tuple(routes["partner_id"].unique())
    days = np.full((len(senders) + 1, len(painters)), NONE)  # the last row is any other maker's
    way = indexes(routes["partner_id"], senders), indexes(routes["painter_id"], painters)
    days[way] = ints(routes["transit_days"])
    return days[indexes(makers, senders)]


def _habits(
    db: DuckDBPyConnection, night: date, family: str, partner_ids: tuple[str, ...]
) -> tuple[Ints, Ints]:
    """Shop x urgency: the days before the work and after it; none where nothing is known."""
    habits = select(db, "from shop_habits where run_date = ? and family = ?", night, family)
    at = indexes(habits["partner_id"], partner_ids), indexes(habits["urgency"], URGENCIES)
    before, after = np.zeros((2, len(partner_ids), len(URGENCIES)), np.int64)
    before[at], after[at] = (ints(habits[name].round()) for name in ("days_before", "days_after"))
    return before, after
