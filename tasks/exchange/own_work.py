"""A shop speaks for its own work and no other, whatever its reply says."""

import re
from functools import cached_property

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.exchange.arrivals import Line
from yardload.tasks.ingest.checking.links import KEY, find_items
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values.text import loose
from yardload.tasks.vocabulary.kinds import STAGES
from yardload.tasks.warehouse.night import Night

_ANSWERS = {*KEY, "partner_id", "refused", "remark", "promised_date", "received_quantity"}


def addresses_in(text: str | None) -> list[str]:
    """The mail addresses in a cell. Nothing else of it ever reaches a header."""
    return list(dict.fromkeys(re.findall(r"[\w.+'-]+@[\w-]+(?:\.[\w-]+)*", text or "", re.ASCII)))


class OwnWork:
    def __init__(self, night: Night) -> None:
        self._db = night.db
        self._jobs = night.rows("exchange/own_jobs")
        self._emails = dict(
            night.db.execute("select partner_id, email from shop_contacts").fetchall()
        )

    @cached_property
    def _keys(self) -> set[tuple[object, ...]]:
        return set(self._jobs.rows())

    def has(self, shop: str | None, line: Line) -> bool:
        return (shop, line.project_id, line.item_id, line.is_painting) in self._keys

    def shop_at(self, address: str) -> str | None:
        """The one shop that has this address."""
        shops = [
            s for s, text in self._emails.items() if address in addresses_in(f"{text}".lower())
        ]
        return shops[0] if len(shops) == 1 else None

    def shop_named(self, table: Table) -> str | None:
        """The shop that most rows of a worklist name."""
        ids = {loose(shop): shop for shop in {*self._emails, *self._jobs["partner_id"]}}
        named = table.texts["partner_id"].drop_nulls().mode().sort()
        return ids.get(loose(named[0])) if len(named) else None

    @staticmethod
    def is_form(table: Table) -> bool:
        """Whether it is a worklist, with no column by which more could be said than is asked."""
        stages = ("started", "painted") if table.layout.is_of_painter else STAGES
        return table.layout.is_worklist and table.layout.sources.keys() <= {*_ANSWERS, *stages}

    def keep_to(self, table: Table, shop: str | None) -> None:
        """Set aside the rows about any other work, and make the rest the shop's own words."""
        own = self._jobs.filter(
            pl.col("partner_id") == pl.lit(shop, pl.String), is_painting=table.layout.is_of_painter
        )
        project = pl.col("project_id").fill_null("") if "project_id" in table.texts else pl.lit("")
        named = table.texts.select("row", "item_id", project_id=project)
        found = named.join(find_items(named, own).filter(fit=1), on=KEY).select(
            "row",
            project_id="found_project",
            item_id="found_item",
            partner_id=pl.lit(shop, pl.String),
        )
        is_foreign = ~pl.col("row").is_in(found["row"].implode())
        table.report(
            is_foreign,
            "item_id",
            Message("this item is not on the shop's list"),
            Message("remove the row"),
        )
        table.rows, table.texts = (
            rows.drop(*KEY, "partner_id", strict=False)
            .join(found, on="row", maintain_order="left")
            .select(list(dict.fromkeys([*rows.columns, "project_id"])))
            for rows in (table.rows, table.texts)
        )

    def version_of(self, table: Table, shop: str | None, stated: int | None) -> int | None:
        """Of the shop's list, as far as this worklist showed it: by its title, or its night."""
        [(version,)] = self._db.execute(
            "select max(version) from shop_lists"
            " where partner_id = ? and coalesce(version <= ?, run_date <= ?)",
            [shop, stated, table.sent_on],
        ).fetchall()
        return version  # type: ignore[no-any-return]
