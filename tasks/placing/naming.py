"""Finding the items and shops that the rows of a plan file name."""

from collections.abc import Iterable
from pathlib import Path

import polars as pl

from yardload.tasks.common.messages import Message, from_wording, joined, wording_of
from yardload.tasks.errors import UsageError
from yardload.tasks.placing.load import KEY

MOST_SHOWN = 20


def with_items(rows: pl.DataFrame, items: pl.DataFrame, path: Path, scope: str) -> pl.DataFrame:
    """The rows, each with the project of the one item among `items` that it names."""
    projects = items.group_by("item_id").agg(projects="project_id")
    rows = rows.join(projects, on="item_id", how="left", maintain_order="left").with_columns(
        pl.col("project_id").fill_null(
            pl.when(pl.col("projects").list.len() == 1)
            .then(pl.col("projects").list.first())
            .otherwise(pl.lit(""))
        )
    )
    is_known = pl.col("projects").list.contains(pl.col("project_id")).fill_null(False)
    fault = (
        pl.when(~is_known & (pl.col("project_id") == "") & pl.col("projects").is_not_null())
        .then(_fault(Message("is in several projects; add a project_id column")))
        .when(~is_known)
        .then(_fault(Message("is not an item {scope}; check the id and the project", scope=scope)))
        .when(~pl.struct(KEY).is_first_distinct())
        .then(_fault(Message("is listed twice; keep one row")))
    )
    _refuse(rows.with_columns(fault=fault), "item_id", path)
    return rows.drop("projects")


def with_shops(rows: pl.DataFrame, partner_ids: Iterable[str], path: Path) -> pl.DataFrame:
    """The rows, with each shop spelt as in partners."""
    spellings = {name.upper(): name for name in partner_ids}
    shop = pl.col("partner_id").str.to_uppercase().replace_strict(spellings, default=None)
    fault = pl.when(shop.is_null()).then(_fault(Message("is not a shop in partners")))
    _refuse(rows.with_columns(fault=fault), "partner_id", path)
    return rows.with_columns(shop)


def _fault(message: Message) -> pl.Expr:
    return pl.lit(wording_of(message))


def _refuse(rows: pl.DataFrame, column: str, path: Path) -> None:
    faults = rows.drop_nulls("fault").select("row", column, "fault")
    lines = [
        Message(
            "{file}, row {row}, {column}: {value!r} {fault}.",
            file=path.name,
            row=row,
            column=column,
            value=value,
            fault=from_wording(fault),
        )
        for row, value, fault in faults.head(MOST_SHOWN).iter_rows()
    ]
    if faults.height > MOST_SHOWN:
        lines.append(Message("And {rest:,} more rows.", rest=faults.height - MOST_SHOWN))
    if lines:
        raise UsageError(joined("\n", lines))
