"""What needs attention after a night, in the reader's language."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.report.amendments import in_words
from yardload.tasks.report.words import Words

PRESSING = (
    "unallocated", "closed_shop", "stalled", "refused", "not_issued", "order_changed",
    "missed_nights", "overload", "input_error", "cannot_make",
)  # fmt: skip

_RECORDED = {"order_changed": "changes", "remark": "remark", "refused": "remark"}


@dataclass(frozen=True)
class Concern:
    kind: str
    family: str | None  # the first that it concerns
    headline: str
    lines: list[str]
    more: int  # cases beyond the lines

    @property
    def is_pressing(self) -> bool:
        return self.kind in PRESSING


def concerns(db: DuckDBPyConnection, say: Words, night: date, examples: int) -> list[Concern]:
    kinds = sql.run(db, "report/attention", night=night, examples=examples)
    return [
        Concern(
            kind,
            family,
            _headline(say, kind, stage, total, shops),
            [_line(say, case) for case in cases],
            count - len(cases),
        )
        for kind, stage, total, count, family, shops, cases in kinds.fetchall()
    ]


def _headline(say: Words, kind: str, stage: str | None, total: int, shops: list[str]) -> str:
    text = say(_phrase(say, "attention", kind), total=total, shops=say.some(shops), kind=kind)
    return say(f"alarm_stage.{stage}", alarm=text) if stage else text


def _line(say: Words, case: dict[str, Any]) -> str:
    place = [
        case["file"],
        case["row"] and say("text.row", row=case["row"]),
        case["column"],
        case["value"] and f'"{case["value"]}"',
    ]
    filled_in = {
        "message": say.message(case["message"], case["wording"]),
        "place": ", ".join(filter(None, place)) or "inbox",
        "rules": ", ".join(say.term("rule", rule) for rule in case["rules"] or ()),
        "amendment": in_words(say, case["changes"] or ()) or say("text.taken_away"),
    }
    kind = case["kind"]
    if kind == "closed_shop" and not case["since"]:
        kind = "blocked_shop"
    elif kind in _RECORDED and case[_RECORDED[kind]] is None:
        kind = "other"  # only the stored sentence is left to say it
    return say(_phrase(say, "case", kind), **case | filled_in)


def _phrase(say: Words, group: str, kind: str) -> str:
    return f"{group}.{kind}" if f"{group}.{kind}" in say else f"{group}.other"
