"""From known inputs to a verified plan. Live nights and studies take the same steps."""

from collections.abc import Callable

import polars as pl

from yardload.tasks.eligibility.step import eligibility, judge_shops
from yardload.tasks.forecast.step import learn_and_forecast
from yardload.tasks.ingest.known import reveal
from yardload.tasks.orders.step import amendments, enter_placements, order_book
from yardload.tasks.painting.step import allocate_routes, follow_makers
from yardload.tasks.placing.step import allocate_families, draft
from yardload.tasks.shops.step import capacities, shop_state
from yardload.tasks.verify.step import verify
from yardload.tasks.vocabulary.kinds import PAINT
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import NIGHT_TABLES, as_table
from yardload.tasks.work_rates.step import lay_out_days, work_rates

Steps = tuple[Callable[[Night], None], ...]


def allocate(night: Night) -> None:
    """Allocating"""
    if night.settings.painting.enabled:
        allocate_routes(night)
    else:
        allocate_families(night)


# Each step's docstring is what a person sees while it runs.
PREPARING: Steps = (work_rates, order_book, eligibility, shop_state, capacities, draft)
# What follows from where the jobs are. A planner's change takes these steps again, so they read
# stored tables and what `restate` makes, and never the known items or item_states.
FOLLOWING: Steps = (amendments,)
DECIDING: Steps = (*PREPARING, allocate, enter_placements, *FOLLOWING, verify)
# Studies only decide: nobody reads their forecasts.
LIVE: Steps = (*DECIDING, learn_and_forecast)


def begin(night: Night) -> None:
    """Show the steps what was known on this night, and clear away any earlier attempt at it."""
    night.run("orders/settle")
    reveal(night.db, night.date, night.settings)
    declare(night)
    night.run("night/rewind")
    for table in NIGHT_TABLES:
        night.db.execute(f"delete from {table} where run_date >= ?", [night.date])


def restate(night: Night, *, rules: bool) -> None:
    """After a planner's change to a night that has been run: where the items_in_sight are now, and
    the booked loads. With `rules`, also who can make what."""
    reveal(night.db, night.date, night.settings, parts=("known_shops",))
    declare(night)
    [(last_day,)] = night.db.execute("select max(open_until) from jobs where is_open").fetchall()
    lay_out_days(night, None, last_day)
    night.run("orders/decided", "orders/standing")
    if night.settings.painting.enabled:
        follow_makers(night)
    if rules or night.settings.painting.enabled:
        night.run("eligibility/shop_policies", "decisions/apply_policies")
        judge_shops(night)
    night.run("eligibility/own_verdicts", "orders/unallocated")
    night.run("shops/open_work", "shops/booked_days", "shops/backlog_days")
    night.run("placing/empty_loads", "placing/book")


def declare(night: Night) -> None:
    """Give SQL the families of the settings, and the macros."""
    declared = {
        name: family.model_dump() | {"work_unit": family.work_unit}
        for name, family in night.settings.families.items()
    }
    if night.settings.painting.enabled:
        cycle = night.settings.painting.standard_cycle_days
        declared[PAINT] = {"measure": "surface", "standard_cycle_days": cycle, "work_unit": "m²"}
    families = pl.DataFrame({"family": name} | family for name, family in declared.items())
    with as_table(night.db, "declared_families", families):
        night.db.execute("create or replace temp table families as from declared_families")
    night.run("night/macros")
