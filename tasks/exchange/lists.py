"""A shop's list as it was issued, which its mail and its page both show."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.messages import Message
from yardload.tasks.errors import UsageError
from yardload.tasks.exchange.own_work import addresses_in
from yardload.tasks.publish.outputs import shop_files
from yardload.tasks.report.words import Words
from yardload.tasks.settings.report import Language
from yardload.tasks.warehouse.runs import latest_night
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Yard


@dataclass(frozen=True)
class Shop:
    partner_id: str
    name: str | None
    addresses: list[str]
    language: Language
    version: int  # of its list; 0 if it has none
    acknowledged: int  # the version that it has acknowledged
    night: date

    @property
    def label(self) -> str:
        return " ".join(f"{self.partner_id} {self.name or ''}".split())

    @property
    def file_name(self) -> str:
        return shop_files("worklist", [self.partner_id])[self.partner_id]

    def lines(self, db: DuckDBPyConnection, say: Words, since_version: int) -> pl.DataFrame:
        from yardload.tasks.report.worklists import worklist_lines  # late: it is slow to import

        lines = worklist_lines(db, say, self.night, self.partner_id, since_version)
        return lines.with_columns(version=self.version)

    def workbook(self, say: Words, lines: pl.DataFrame) -> bytes:
        from yardload.tasks.report.worklists import write_worklist

        with TemporaryDirectory(prefix="yardload-") as folder:
            write_worklist(say, self.night, lines, path := Path(folder, "worklist.xlsx"))
            return path.read_bytes()

    def answers(self, db: DuckDBPyConnection, most: int = 20) -> list[dict[str, Any]]:
        """The newest first. What was dismissed without a word is shown only if it was a refusal."""
        return select(
            db,
            "from answers where partner_id = ? and kind != 'new_code' and (answer != ''"
            " or kind = 'refusal' or (kind, verdict) = ('late_promise', 'accepted'))"
            " order by answered_at desc, item_id limit ?",
            self.partner_id,
            most,
        ).to_dicts()


def all_shops(db: DuckDBPyConnection, yard: Yard) -> dict[str, Shop]:
    night, usual = latest_night(db), yard.settings.report.language
    if night is None:
        return {}
    return {
        shop: Shop(shop, name, addresses_in(email), language or usual, version, seen, night)
        for shop, name, email, language, version, seen in sql.run(db, "exchange/shops").fetchall()
    }


def one_shop(db: DuckDBPyConnection, yard: Yard, shop: str) -> Shop:
    shops = all_shops(db, yard)
    if found := shops.get(shop) or {id_.upper(): it for id_, it in shops.items()}.get(shop.upper()):
        return found
    raise UsageError(Message("{shop} is not a shop.", shop=shop))


def answer_in_words(say: Words, answer: dict[str, Any]) -> str:
    """`SP-1: your promise of 2026-03-30 is accepted. Thank you`, for a row of `answers`."""
    key = f"answer.{answer['kind']}_{answer['verdict']}"
    about = f"“{answer['remark'][:80]}” →" if answer["kind"] == "remark" else ""
    item = f"{answer['item_id']}:" if answer["item_id"] else ""
    parts = item, say(key, **answer) if key in say else about, answer["answer"]
    return " ".join(filter(None, parts))


def reply_in_words(say: Words, counts: list[dict[str, Any]]) -> str:
    """`1 shipped, 1 refused, 3 remarks`, for the `counts` of a row of `replies`."""
    order = list(say.terms("news"))
    known = sorted((c for c in counts if c["what"] in order), key=lambda c: order.index(c["what"]))
    told = (say(f"news.{each['what']}", lines=each["lines"]) for each in known)
    return ", ".join(told) or say("letter.nothing_new")
