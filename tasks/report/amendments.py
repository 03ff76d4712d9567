"""What changed in an order, with its old and new values, in the reader's language."""

from collections.abc import Iterable, Mapping

from yardload.tasks.common.messages import NOTHING
from yardload.tasks.report.words import Words

_CODED = ("urgency", "state")


def in_words(say: Words, changes: Iterable[Mapping[str, str]], separator: str = "; ") -> str:
    """`Due 2026-03-25 → 2026-03-12; Rev 0 → 1`, for the `changes` of a row of `order_changes`."""

    def value(term: str, text: str | None) -> str:
        return NOTHING if text is None else say.term(term, text) if term in _CODED else text

    return separator.join(
        f"{say.term('term', each['term'])} "
        f"{value(each['term'], each['old'])} → {value(each['term'], each['new'])}"
        for each in changes
    )
