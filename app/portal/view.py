"""All that a shop's page shows, read from the published results."""

import json
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from threading import Lock
from typing import Any

import polars as pl

from yardload import sql
from yardload.tasks.exchange.arrivals import taken_until
from yardload.tasks.exchange.lists import Shop, one_shop
from yardload.tasks.publish.results import open_results
from yardload.tasks.report.words import Words
from yardload.tasks.settings.report import Language
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Edition, Yard

_MOST_REPLIES = 5


@cache
def words_in(language: Language) -> Words:
    return Words(language, "yardload.app.portal")


@dataclass(frozen=True)
class ShopView:
    shop: Shop
    lines: pl.DataFrame  # of its worklist
    finished: pl.DataFrame  # what it has shipped lately, and may take back
    refused: set[str]  # the keys of the jobs whose refusal the yard has yet to answer
    answers: list[dict[str, Any]]
    replies: list[dict[str, Any]]
    records: list[dict[str, Any]]  # its rows of partner_capacities
    taken_until: datetime | None

    @classmethod
    def read(cls, yard: Yard, partner_id: str, language: Language | None) -> "ShopView":
        with open_results(yard) as db:
            shop = one_shop(db, yard, partner_id)
            say, name = words_in(language or shop.language), shop.partner_id
            replies = "from replies where partner_id = ? order by received_at desc limit ?"
            records = "from partner_capacities where partner_id = ? and run_date = ?"
            refusals = (
                "select project_id, item_id, family = 'paint' as is_painting from questions"
                " where kind = 'refusal' and partner_id = ?"
            )
            return cls(
                shop,
                shop.lines(db, say, shop.acknowledged),
                sql.query(db, "exchange/finished", shop=name, night=shop.night).pl(),
                {key_of(job) for job in select(db, refusals, name).to_dicts()},
                shop.answers(db),
                select(db, replies, name, _MOST_REPLIES).to_dicts(),
                select(db, records, name, shop.night).to_dicts(),
                taken_until(db),
            )

    def jobs(self) -> dict[str, dict[str, Any]]:
        """Those on which it may report, by their keys."""
        columns = "project_id", "item_id", "is_painting", "quantity", "stage", "pieces_shipped"
        held = self.lines.filter(pl.col("place").is_not_null()).select(columns)
        return {key_of(job): job for job in (*held.to_dicts(), *self.finished.to_dicts())}


def key_of(job: dict[str, Any]) -> str:
    """How a form names a job."""
    return json.dumps([job["project_id"], job["item_id"], int(job["is_painting"])])


class Views:
    """Each is read once for each edition of the results."""

    def __init__(self) -> None:
        self._edition: Edition | None = None
        self._read: dict[tuple[str, Language | None], ShopView] = {}
        self._lock = Lock()

    def of(self, yard: Yard, shop: str, language: Language | None = None) -> ShopView:
        with self._lock:
            if (edition := yard.edition()) != self._edition:
                self._edition, self._read = edition, {}
            if (shop, language) not in self._read:
                self._read[shop, language] = ShopView.read(yard, shop, language)
            return self._read[shop, language]
