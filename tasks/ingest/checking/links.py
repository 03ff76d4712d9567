"""Finding the shops and the items that rows refer to."""

import difflib
from collections.abc import Iterable

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.problems import looked_up
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values.text import loose
from yardload.tasks.vocabulary.kinds import PAINT

KEY = ["project_id", "item_id"]
_SHOP_COLUMNS = ("partner_id", "historical_partner_id", "painter_id", "historical_painter_id")


class Shops:
    """The shops in partners, by any spelling of their id or name."""

    def __init__(
        self,
        partners: list[Table],
        former_ids: Iterable[str],
        successor: dict[str, str],
        *,
        painting: bool,
    ) -> None:
        self._painting = painting
        rows = [
            row
            for table in partners
            for row in table.rows.drop_nulls("partner_id")
            .select("partner_id", "name", "family")
            .rows()
        ]
        self._ids = {loose(partner): partner for partner, _, _ in reversed(rows)}
        self._served = {(self._ids[loose(partner)], family) for partner, _, family in rows}
        named = {(loose(name), self._ids[loose(partner)]) for partner, name, _ in rows if name}
        names = [name for name, _ in named]
        self._current = {name: id_ for name, id_ in named if names.count(name) == 1} | self._ids
        self._current |= {loose(former): shop for former, shop in successor.items()}
        self._ever = {loose(partner): partner for partner in former_ids} | self._current

    def link(self, table: Table) -> None:
        """Give the table's shops the ids that partners has for them."""
        # What a shop once did stays true when it has left partners.
        known = self._ever if table.kind.accumulates else self._current
        for column in (name for name in _SHOP_COLUMNS if name in table.layout.present):
            found = {
                text: known.get(loose(text)) for text in table.rows[column].drop_nulls().unique()
            }
            unknown = {text: self._remedy(text) for text, shop in found.items() if shop is None}
            if "painter" in column and not self._painting:
                unknown = {}
            if unknown and not column.startswith("historical"):
                remedy = looked_up(pl.col(column), unknown)
                table.report(pl.col(column).is_in(unknown), column, Message("no such shop"), remedy)
            elif unknown and known:
                cause = Message(
                    "it names shops that are not in partners, such as {first}", first=min(unknown)
                )
                table.warn(column, cause, Message("add them to partners if they still take work"))
            spellings = {text: shop for text, shop in found.items() if shop and shop != text}
            table.rows = table.rows.with_columns(pl.col(column).replace(spellings))
        if "family" in table.rows and table.kind.name != "partners":
            self._check_families(table)
        if "painter_id" in table.layout.present and self._painting:
            self._check_painters(table)

    def _remedy(self, text: str) -> Message:
        nearest = difflib.get_close_matches(loose(text), self._current, n=1, cutoff=0.7)
        if not nearest:
            return Message("correct it or add the shop to partners")
        return Message(
            "correct it (is it {shop}?) or add the shop to partners", shop=self._current[nearest[0]]
        )

    def _check_painters(self, table: Table) -> None:
        painters = {shop for shop, family in self._served if family == PAINT}
        table.report(
            pl.col("painter_id").is_in(set(self._ids.values()) - painters),
            "painter_id",
            Message("this shop is no painter"),
            Message(
                "correct it, or give the shop a row of family {paint} in partners", paint=PAINT
            ),
        )

    def _check_families(self, table: Table) -> None:
        for shop, family in table.rows.select("partner_id", "family").drop_nulls().unique().rows():
            if loose(shop) in self._ids and self._served.isdisjoint([(shop, family), (shop, None)]):
                table.report(
                    (pl.col("partner_id") == shop) & (pl.col("family") == family),
                    "partner_id",
                    Message("this shop takes no {family} work", family=family),
                    Message("correct the shop or the family, or add that row to partners"),
                )


def loosely(column: str) -> pl.Expr:
    """An id without what a spreadsheet changes: case, spaces, and the zeros around a number."""
    tidied = pl.col(column).str.normalize("NFKC").str.to_uppercase().str.replace_all(r"\s", "")
    return tidied.str.replace(r"^0*(\d+?)(\.0)?$", "$1")


def find_items(mentioned: pl.DataFrame, items: pl.DataFrame) -> pl.DataFrame:
    """For each key mentioned that fits some item: found_project, found_item and how many `fit`.

    A blank project fits any, and ids fit loosely, but the closest wins.
    """
    found = items.select(found_project="project_id", found_item="item_id", loose=loosely("item_id"))
    same_project = loosely("project_id") == loosely("found_project")
    closeness = same_project * 2 + (pl.col("item_id") == pl.col("found_item"))
    return (
        mentioned.select(KEY)
        .unique()
        .with_columns(loose=loosely("item_id"))
        .join(found, on="loose")
        .filter(same_project | (pl.col("project_id") == "") | (pl.col("found_project") == ""))
        .with_columns(closeness=closeness)
        .filter(pl.col("closeness") == pl.col("closeness").max().over(KEY))
        .group_by(KEY)
        .agg(pl.col("found_project", "found_item").first(), fit=pl.len())
    )


def link_items(tables: list[Table], items: pl.DataFrame) -> None:
    """Give each row its item's key. A row whose item is not known yet is `waiting`."""
    if not tables:
        return
    found = find_items(pl.concat(table.rows.select(KEY) for table in tables), items)
    for table in tables:
        table.rows = table.rows.join(found, on=KEY, how="left", maintain_order="left")
        table.report(
            pl.col("fit") > 1,
            "item_id",
            Message("several projects have an item of this id"),
            Message("say which in a column project_id"),
        )
        table.rows = table.rows.with_columns(
            project_id=pl.coalesce("found_project", "project_id"),
            item_id=pl.coalesce("found_item", "item_id"),
            waiting=pl.col("fit").is_null() & pl.col("item_id").is_not_null(),
        ).drop("found_project", "found_item", "fit")


def supply_projects(tables: list[Table], stored: pl.DataFrame) -> None:
    """A list of items with no project column revises the items of those ids, if there are any."""
    bare = [table for table in tables if "project_id" not in table.layout.present]
    others = [table.good_rows.select(KEY) for table in tables if table not in bare]
    items = pl.concat([stored, *others]).unique()
    if (items["project_id"] == "").all():
        return
    link_items(bare, items)
    for table in bare:
        if (table.rows["project_id"] != "").any():
            cause = Message(
                "the file has no project column, so its rows revise known items of the same id"
            )
            table.warn("item_id", cause, Message("add a column project_id if they are other items"))
        table.rows = table.rows.drop("waiting")
