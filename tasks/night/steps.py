"""From known inputs to a verified plan. Live nights and studies take the same steps."""

from collections.abc import Callable

import polars as pl

from yardload.tasks.eligibility.step import eligibility
from yardload.tasks.ingest.known import reveal
from yardload.tasks.orders.step import order_book
from yardload.tasks.placing.step import allocate
from yardload.tasks.shops.step import capacities, shop_state
from yardload.tasks.verify.step import verify
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import NIGHT_TABLES, as_table
from yardload.tasks.work_rates.step import work_rates

# Each step's docstring is what a person sees while it runs.
PREPARING: tuple[Callable[[Night], None], ...] = (
    work_rates,
    order_book,
    shop_state,
    capacities,
    eligibility,
)
DECIDING = (*PREPARING, allocate, verify)


def begin(night: Night) -> None:
    """Show the steps what was known on this night, and clear away any earlier attempt at it."""
    reveal(night.db, night.date, night.settings)
    families = pl.DataFrame(
        {"family": name} | family.model_dump() | {"work_unit": family.work_unit}
        for name, family in night.settings.families.items()
    )
    with as_table(night.db, "declared_families", families):
        night.db.execute("create or replace temp table families as from declared_families")
    night.run("night/macros", "night/rewind")
    for table in NIGHT_TABLES:
        night.db.execute(f"delete from {table} where run_date >= ?", [night.date])
