"""What needs attention after a night, in the reader's language."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.report.words import Words

PRESSING = ("unallocated", "overload", "input_error", "cannot_make")


@dataclass(frozen=True)
class Concern:
    kind: str
    headline: str
    lines: list[str]
    more: int  # cases beyond the lines

    @property
    def is_pressing(self) -> bool:
        return self.kind in PRESSING


def concerns(
    db: DuckDBPyConnection, say: Words, night: date, family: str | None, examples: int
) -> list[Concern]:
    kinds = sql.query(db, "report/attention", night=night, family=family, examples=examples)
    return [
        Concern(
            kind,
            say(_phrase(say, "attention", kind), total=total, shops=say.some(shops), kind=kind),
            [_line(say, case) for case in cases],
            count - len(cases),
        )
        for kind, total, count, shops, cases in kinds.fetchall()
    ]


def _line(say: Words, case: dict[str, Any]) -> str:
    place = [
        case["file"],
        case["row"] and say("text.row", row=case["row"]),
        case["column"],
        case["value"] and f'"{case["value"]}"',
    ]
    filled_in = {
        "message": say.message(case["message"]),
        "place": ", ".join(filter(None, place)) or "inbox",
        "rules": ", ".join(say.term("rule", rule) for rule in case["rules"] or ()),
    }
    return say(_phrase(say, "case", case["kind"]), **case | filled_in)


def _phrase(say: Words, group: str, kind: str) -> str:
    return f"{group}.{kind}" if f"{group}.{kind}" in say else f"{group}.other"
