"""The rows of desk/items: reading them, narrowing them down, and naming them to the API."""

import re
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.api import ItemRef

_IS_OPEN = pl.col("is_open")
VIEWS = {
    "everything": _IS_OPEN,
    "plan": pl.col("is_of_night"),
    "held": _IS_OPEN & ~pl.col("is_of_night"),
    "unallocated": pl.col("state") == "unallocated",
    "draft": pl.col("state").is_in(["draft", "pinned"]),
    "unstarted": pl.col("state").is_in(["draft", "pinned", "issued"]),
    "on_hold": pl.col("state") == "on_hold",
    "late": pl.col("is_late"),
    "overdue": pl.col("is_overdue"),
    "urgent": _IS_OPEN & (pl.col("urgency") == "urgent"),
    "overload": pl.col("is_of_night") & (pl.col("slot_round") == "overload"),
    "virtual": pl.col("is_of_night") & (pl.col("slot_round") == "virtual"),
    "moved": pl.col("moved_from").is_not_null(),
    "pinned": pl.col("is_pinned"),
}

_SEARCHED = (
    "item_id",
    "project_id",
    "package_id",
    "partner_id",
    "maker_id",
    "painter_id",
    "material",
    "lot_id",
)


def read_items(db: DuckDBPyConnection, night: date, family: str) -> pl.DataFrame:
    items: pl.DataFrame = sql.query(db, "desk/items", night=night, family=family).pl()
    return items


def narrowed(
    items: pl.DataFrame, view: str, shop: str | None, day: date | None, search: str
) -> pl.DataFrame:
    rows = items.filter(VIEWS[view])
    if shop:
        rows = rows.filter(partner_id=shop)
    if day:
        rows = rows.filter(pl.col("busy_from") <= day, pl.col("busy_until") > day)
    words = re.findall(r"[^\s,;]+", search.lower())
    named = pl.col("item_id").str.to_lowercase().is_in(words)
    if len(words) > 1 and items.filter(named)["item_id"].n_unique() > 1:  # a pasted list of items
        return rows.filter(named)
    text = pl.concat_str(_SEARCHED, separator=" ", ignore_nulls=True).str.to_lowercase()
    return rows.filter(True, *(text.str.contains(word, literal=True) for word in words))


def as_seen(rows: pl.DataFrame) -> list[ItemRef]:
    """These items as the page shows them, so that another's change since is a conflict."""
    seen = rows.select("item_id", "project_id", "partner_id", "change_id", "family")
    return [ItemRef(*values) for values in seen.iter_rows()]
