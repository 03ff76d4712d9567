"""The planner's one list of what needs an answer."""

from dataclasses import dataclass
from typing import Any, Literal

from duckdb import DuckDBPyConnection

from yardload.tasks.report.words import Words
from yardload.tasks.warehouse.tables import select

Verdict = Literal["answered", "accepted", "dismissed"]
_NAMED = ("question_id", "kind", "partner_id", "project_id", "item_id")


@dataclass(frozen=True)
class ShopQuestion:
    question_id: str
    kind: str
    partner_id: str | None
    project_id: str | None
    item_id: str | None
    text: str  # whole sentences, in the reader's language

    @property
    def can_be_accepted(self) -> bool:
        return self.kind in ("refusal", "late_promise", "new_code")


def needing_an_answer(db: DuckDBPyConnection, say: Words) -> list[ShopQuestion]:
    """The rows of `questions` in words, the most pressing first."""
    kinds = list(say.terms("ask"))
    rows = select(db, "from questions order by since, partner_id, item_id, question_id").to_dicts()
    return [
        ShopQuestion(**{name: row[name] for name in _NAMED}, text=_in_words(say, row))
        for row in sorted(rows, key=lambda row: kinds.index(row["kind"]))
    ]


def _in_words(say: Words, row: dict[str, Any]) -> str:
    kind, remark = row["kind"], row["remark"]
    about = " · ".join(filter(None, (row["partner_id"], row["item_id"]))) or "?"
    text = say(f"ask.{kind}", **row | {"about": about, "partner_id": row["partner_id"] or "?"})
    if kind == "bad_reply":
        return f"{text}\n{say.message(remark, row['wording'])}"
    return f"{text} “{remark}”" if remark and kind != "new_code" else text
