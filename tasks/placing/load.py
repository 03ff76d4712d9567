"""From a night's tables to the engine's arrays.

The night itself, the desk, `explain` and `score` all take this one road, from the warehouse or from
results.duckdb alike, so they cannot disagree about what the problem was.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.allocation.problem import (
    NONE,
    URGENCIES,
    Bools,
    Floats,
    Ints,
    Items,
    Problem,
    Shops,
    Weights,
)
from yardload.tasks.outlook.yard import places_among
from yardload.tasks.placing.columns import floats
from yardload.tasks.placing.timing import load_timing
from yardload.tasks.warehouse.night import OUTLOOK, Night
from yardload.tasks.warehouse.tables import as_table, select

KEY = ("project_id", "item_id")
NO_ITEMS = pl.DataFrame(schema=dict.fromkeys(KEY, pl.String))
# What `load_plan` reads.
PLAN_TABLES = sql.declared("placing/plan_items", "reads") - {"reopened", "placements"} | {
    *("allocations", "partner_capacities", "partner_loads", "urgency_mix", "open_work", OUTLOOK)
}


@dataclass(frozen=True)
class NightPlan:
    """A family's allocations of one night, beside the problem that they answer."""

    night: date
    family: str
    problem: Problem
    items: pl.DataFrame  # the rows of `allocations`, in the problem's order
    partner_ids: tuple[str, ...]
    days: tuple[date, ...]
    shop: Ints  # each item's shop; NONE until it is decided

    def shop_indexes(self, partner_ids: pl.Series) -> Ints:
        return places_among(partner_ids, self.partner_ids)

    def placed(self, shop: Ints) -> pl.DataFrame:
        """The items' keys, each with the partner_id that `shop` gives it."""
        partner_ids = pl.Series("partner_id", self.partner_ids).gather(shop)
        return self.items.select(*KEY, partner_ids)


def families(db: DuckDBPyConnection, night: date) -> list[str]:
    """The families that had shops on that night."""
    query = "select distinct family from partner_capacities where run_date = ? order by family"
    return [family for (family,) in db.execute(query, [night]).fetchall()]


def load_plan(night: Night, family: str, reopened: pl.DataFrame = NO_ITEMS) -> NightPlan | None:
    """The night's plan for a family, or None if it had nothing to place. It needs `night.outlook`.

    The open jobs whose keys are `reopened` join it, free to move, and leave
    the booked work. Their present shop may be one that is ruled out for them, or NONE.
    """

    def rows(table: str, order: str) -> pl.DataFrame:
        query = f"select * from {table} where run_date = ? and family = ? order by {order}"
        return select(night.db, query, night.date, family)

    shops = rows("partner_capacities", "partner_id")
    loads = rows("partner_loads", "partner_id, day")
    partner_ids = tuple(shops["partner_id"])
    with as_table(night.db, "reopened", reopened.select(KEY)):
        items = night.rows("placing/plan_items", family=family)
    if items.is_empty():
        return None
    mix = rows("urgency_mix", "partner_id, urgency")
    if items["is_reopened"].any():
        leaving = rows("open_work", "item_id").join(items, on=KEY, how="semi")
        loads, mix = _without(leaving, loads, mix)

    planned = loads.filter(
        pl.col("day").is_between(items["start_date"].min(), items["due_date"].max(), "left"),
        (pl.col("capacity_factor") > 0).any().over("day"),
    )
    days = planned["day"].unique().sort()
    start, end = (
        days.search_sorted(items[column], "left").to_numpy().astype(np.int64)
        for column in ("start_date", "due_date")
    )
    settings = night.settings.allocation
    horizon = min(end.max(), start.max() + settings.lookahead_days)

    shop = places_among(items["partner_id"], partner_ids)
    is_fixed = (items["is_pinned"] | items["issued_at"].is_not_null()).to_numpy()
    lots = items.select(
        pl.when(pl.col("lot_id").is_not_null()).then(
            pl.struct("project_id", "lot_id").rank("dense")
        )
    ).to_series()
    problem = Problem(
        Items(
            work=floats(items["work"]),
            start=start,
            end=end,
            urgency=places_among(items["urgency"], URGENCIES),
            eligible=_eligible(items, rows("eligibility", "fit_group"), partner_ids, is_fixed),
            pin=np.where(is_fixed, shop, NONE),
            lot=(lots.cast(pl.Int64) - 1).fill_null(NONE).to_numpy(writable=True),
            lot_home=places_among(items["lot_partner_id"], partner_ids),
        ),
        _shops(shops, planned, mix, horizon),
        settings.objective,
        Weights(
            settings.load_weight,
            (settings.normal_weight, settings.quasi_urgent_weight, settings.urgent_weight),
            settings.slot_weight,
            settings.late_weight,
            settings.package_weight,
        ),
        load_timing(night.outlook, shops, loads, items, days),
    )
    return NightPlan(night.date, family, problem, items, partner_ids, tuple(days), shop)


def _without(
    leaving: pl.DataFrame, loads: pl.DataFrame, mix: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """partner_loads and urgency_mix, less these rows of open_work."""
    window = ("partner_id", "booked_from", "booked_until")
    daily = (
        leaving.group_by(window, maintain_order=True)
        .agg(pl.sum("remaining_work"))
        .join(loads.filter(pl.col("capacity_factor") > 0), on="partner_id", maintain_order="left")
        .filter(pl.col("day").is_between("booked_from", "booked_until", "left"))
        .with_columns(pl.col("remaining_work") / pl.len().over(window))
    )

    def less(booked: pl.DataFrame, work: pl.DataFrame, by: str) -> pl.DataFrame:
        gone = work.group_by("partner_id", by).agg(pl.sum("remaining_work"))
        return booked.join(
            gone, on=("partner_id", by), how="left", maintain_order="left"
        ).with_columns((pl.col("booked_work") - pl.col("remaining_work").fill_null(0)).clip(0))

    return less(loads, daily, "day"), less(mix, leaving, "urgency")


def _eligible(
    items: pl.DataFrame, verdicts: pl.DataFrame, partner_ids: tuple[str, ...], is_fixed: Bools
) -> Bools:
    groups = items["fit_group"].to_numpy()
    allowed = verdicts.filter(pl.col("ruled_out_by").is_null(), pl.col("fit_group") <= groups.max())
    by_group = np.zeros((groups.max() + 1, len(partner_ids)), dtype=np.bool_)
    by_group[allowed["fit_group"].to_numpy(), places_among(allowed["partner_id"], partner_ids)] = (
        True
    )
    eligible: Bools = by_group[groups]
    # A rule made after a person fixed an item, or that leaves it nowhere to go, cannot evict it.
    stays = np.flatnonzero(is_fixed | ~eligible.any(axis=1))
    eligible[stays, places_among(items["partner_id"], partner_ids)[stays]] = True
    return eligible


def _shops(shops: pl.DataFrame, loads: pl.DataFrame, mix: pl.DataFrame, horizon: int) -> Shops:
    def by_shop(column: pl.Series) -> Floats:
        return floats(column).reshape(shops.height, -1)

    return Shops(
        capacity=floats(shops["capacity"]),
        virtual_share=floats(shops["virtual_share"]),
        day_factor=by_shop(loads["capacity_factor"]),
        booked=by_shop(loads["booked_work"])[:, :horizon].copy(),
        booked_mix=by_shop(mix["booked_work"]),  # URGENCIES is in alphabetical order too
        load_factor=floats(shops["load_factor"]),
        max_load=floats(shops["max_load"].fill_null(np.inf)),
        min_share=floats(shops["min_share"].fill_null(0.0)),
        max_share=floats(shops["max_share"].fill_null(1.0)),
    )
