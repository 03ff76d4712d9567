"""What was known by a night, as the temporary tables known_items, known_partners and so on."""

import polars as pl

from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.steps import uses
from yardload.tasks.warehouse.tables import as_table


def inputs_as_of(night: Night) -> None:
    """Make all the known_* tables, with every item however long ago it was finished."""
    night.run("ingest/known_shops")
    items_as_of(night, every_item=True)
    night.run("ingest/known_reports")


def items_as_of(night: Night, *, every_item: bool, only: pl.DataFrame | None = None) -> None:
    """Make known_items. With `only`, it holds no listed items but those of these ids."""
    wanted = pl.DataFrame(schema={"item_id": pl.String}) if only is None else only
    night.run("ingest/settled_items", every_item=every_item)
    with as_table(night.db, "wanted_items", wanted):
        night.run("ingest/known_items", only_wanted=only is not None)


@uses("ingest/settled_items", "ingest/known_items", gives=["wanted_items"])
def unsettled_items(night: Night) -> None:
    items_as_of(night, every_item=False)
