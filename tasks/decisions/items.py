"""Finding the jobs and shops that a person names."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.messages import Message, joined
from yardload.tasks.common.phrases import listed
from yardload.tasks.errors import ConflictError, UsageError
from yardload.tasks.outlook.yard import JOB
from yardload.tasks.placing.load import families
from yardload.tasks.vocabulary.kinds import PAINT
from yardload.tasks.warehouse.runs import latest_night
from yardload.tasks.warehouse.tables import as_table, select


@dataclass(frozen=True)
class ItemRef:
    """An item. The project may be left out where the id is unique.

    To be safe from changing what somebody else has just changed, add the `partner_id` and
    `change_id` that you saw in `items`. With the family `paint` it is the item's painting.
    """

    item_id: str
    project_id: str | None = None
    seen_partner_id: str | None = None
    seen_change_id: int | None = None
    family: str | None = None


Named = Iterable[ItemRef | str] | pl.DataFrame  # a frame holds their keys

FARTHEST_DAYS = 3 * 366  # a date further than this from the night is taken for a slip of the hand
IS_ISSUED = pl.col("issued_at").is_not_null()
_NAMED = pl.Schema(
    {
        "item_id": pl.String,
        "project_id": pl.String,
        "seen_partner_id": pl.String,
        "seen_change_id": pl.Int64,
        "family": pl.String,
    }
)


def find_jobs(
    db: DuckDBPyConnection, items: Named, *, may_be_none: bool = False, both: bool = False
) -> pl.DataFrame:
    """The items' jobs, each with its allocation, `is_started` and who changed it last.

    With `both`, an item's painting comes along with its making.
    """
    if isinstance(items, pl.DataFrame):
        named = pl.concat([pl.DataFrame(schema=_NAMED), items], how="diagonal")
    else:
        refs = (ItemRef(item) if isinstance(item, str) else item for item in items)
        named = pl.DataFrame([tuple(vars(ref).values()) for ref in refs], _NAMED, orient="row")
    if named.is_empty() and not may_be_none:
        raise UsageError(Message("Name at least one item."))
    with as_table(db, "named", named.with_row_index("position")):
        rows: pl.DataFrame = sql.query(db, "decisions/find", both_jobs=both).pl()
    refuse(
        rows.filter(pl.col("family").is_null(), named_family=PAINT),
        "No painting is known for {items}.",
    )
    refuse(
        rows.filter(pl.col("family").is_null()),
        "No allocation is known for {items}: no night has seen it.",
    )
    refuse(
        rows.filter(pl.struct("position", "is_painting").is_duplicated()).unique("position"),
        "Several projects have {items}. Name the project.",
    )
    if stale := rows.filter("is_stale").to_dicts():
        changes = [
            Message(
                "{item} is now at {shop} ({who})",
                item=row["item_id"],
                shop=row["partner_id"] or Message("no shop"),
                who=row["changed_by"],
            )
            for row in stale
        ]
        raise ConflictError(
            Message(
                "The plan has changed since you saw it: {changes}. Nothing was saved.",
                changes=listed(changes, 3),
            )
        )
    return rows.unique(JOB, maintain_order=True)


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
        fault = (
            Message("{shop} is not a {family} shop.", shop=partner_id, family=family)
            if family
            else Message("{shop} is not a shop.", shop=partner_id)
        )
        known = Message("There are {shops}.", shops=listed([name for _, name in shops], 20))
        raise UsageError(joined(" ", [fault, known]) if shops else fault)
    if len(found) > 1:
        raise UsageError(
            Message(
                "{shop} serves {names}. Name the family.",
                shop=partner_id,
                names=listed([f for f, _ in found]),
            )
        )
    return found[0]


def find_partner(db: DuckDBPyConnection, partner_id: str) -> str:
    """The exact id of a shop of the latest night, or of one that still holds work."""
    shops = select(
        db,
        "select partner_id from partner_capacities"
        " where run_date = (select max(run_date) from partner_capacities)"
        " union select partner_id from jobs where is_open and partner_id is not null order by all",
    )["partner_id"].to_list()
    for shop in shops:
        if shop.upper() == partner_id.strip().upper():
            return str(shop)
    raise UsageError(
        Message(
            "{shop} is not a shop. There are {shops}.", shop=partner_id, shops=listed(shops, 20)
        )
    )


def chosen_families(db: DuckDBPyConnection, night: date, family: str | None) -> list[str]:
    known = families(db, night)
    if not known:
        raise UsageError(
            Message(
                "No night was run on {night}. The latest is {latest}.",
                night=night,
                latest=latest_night(db),
            )
        )
    if family is not None and family not in known:
        raise UsageError(
            Message(
                "{family} is not a family with shops. There are {known}.",
                family=family,
                known=listed(known),
            )
        )
    return [family] if family else known


def check_near(day: date, night: date) -> None:
    if abs((day - night).days) > FARTHEST_DAYS:
        raise UsageError(Message("{day} is not within 3 years of {night}.", day=day, night=night))


def refuse(rows: pl.DataFrame, message_id: str) -> None:
    """If there are any `rows`, raise that message with their item ids as its `items`."""
    if rows.height:
        raise UsageError(Message(message_id, items=listed(rows["item_id"].to_list())))
