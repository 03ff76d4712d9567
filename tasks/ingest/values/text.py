"""What the value parsers share: loose comparison, and the two ways of not simply succeeding."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from yardload.tasks.common.messages import Message


class BadValueError(ValueError):
    def __init__(self, cause: Message, remedy: Message) -> None:
        super().__init__(cause)
        self.cause, self.remedy = cause, remedy


@dataclass(frozen=True)
class Doubtful:
    """A value that was read on an assumption, of which the user is told."""

    value: Any
    cause: Message
    remedy: Message


def plain(text: str) -> str:
    """Lower case, with full-width letters, fractions and typographic marks as on a keyboard."""
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)
    return unicodedata.normalize("NFKC", text).lower().translate(_MARKS).strip()


_MARKS = str.maketrans("⁄−–—‐“”″‘’′", "/----\"\"\"'''")


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    """A name without case, spaces and punctuation: `Spool #` and `SPOOL_NO` are the same."""
    text = plain(text)
    return re.sub(r"[\W_]+", "", text.replace("#", "no").replace("%", "percent")) or text


def loose(code: str) -> str:
    """An id without case and spaces. Its punctuation counts: A-1 and A1 may be two shops."""
    return "".join(unicodedata.normalize("NFKC", code).upper().split())


def natural(text: str) -> list[int | str]:
    """A sort key under which items_9 comes before items_10."""
    parts = re.split(r"([0-9]{1,30})", text.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]
