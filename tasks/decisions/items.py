"""Finding the allocations that a person names."""

from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.phrases import listed
from yardload.tasks.errors import ConflictError, UsageError
from yardload.tasks.placing.load import KEY
from yardload.tasks.warehouse.tables import as_table


@dataclass(frozen=True)
class ItemRef:
    """An item. The project may be left out where the id is unique.

    To be safe from changing what somebody else has just changed, add the `partner_id` and
    `change_id` that you saw in `allocations`.
    """

    item_id: str
    project_id: str | None = None
    seen_partner_id: str | None = None
    seen_change_id: int | None = None


def find_allocations(db: DuckDBPyConnection, items: Iterable[ItemRef | str]) -> pl.DataFrame:
    """The items' rows of `allocations`, with `is_started` and who changed each last."""
    refs = [ItemRef(item) if isinstance(item, str) else item for item in items]
    if not refs:
        raise UsageError("Name at least one item.")
    schema = dict.fromkeys(("item_id", "project_id", "seen_partner_id"), pl.String)
    named = pl.DataFrame(
        [(ref.item_id, ref.project_id, ref.seen_partner_id, ref.seen_change_id) for ref in refs],
        schema={**schema, "seen_change_id": pl.Int64},
        orient="row",
    )
    with as_table(db, "named", named.with_row_index("position")):
        rows: pl.DataFrame = sql.query(db, "decisions/find").pl()
    refuse(rows.filter(pl.col("run_date").is_null()), "No allocation is known for {}.")
    refuse(
        rows.filter(pl.col("position").is_duplicated()).unique("position"),
        "Several projects have {}. Name the project.",
    )
    if stale := rows.filter("is_stale").to_dicts():
        changes = [
            f"{row['item_id']} is now at {row['partner_id']} ({row['changed_by']})" for row in stale
        ]
        raise ConflictError(
            f"The plan has changed since you saw it: {listed(changes, 3)}. Nothing was saved."
        )
    return rows.unique(KEY, maintain_order=True)


def find_shop(db: DuckDBPyConnection, partner_id: str, family: str | None) -> tuple[str, str]:
    """The family and exact id of a shop of the latest night."""
    shops: list[tuple[str, str]] = db.execute(
        "select family, partner_id from partner_capacities"
        " where run_date = (select max(run_date) from partner_capacities)"
        " and family = coalesce(?, family) order by partner_id",
        [family],
    ).fetchall()
    found = [shop for shop in shops if shop[1].upper() == partner_id.strip().upper()]
    if not found:
        kind = f"{family} shop" if family else "shop"
        known = f" There are {listed([name for _, name in shops], 20)}." if shops else ""
        raise UsageError(f"{partner_id} is not a {kind}.{known}")
    if len(found) > 1:
        raise UsageError(f"{partner_id} serves {listed([f for f, _ in found])}. Name the family.")
    return found[0]


def refuse(rows: pl.DataFrame, message: str) -> None:
    """If there are any `rows`, raise `message` with their item ids in place of its `{}`."""
    if rows.height:
        raise UsageError(message.replace("{}", listed(rows["item_id"].to_list()), 1))
