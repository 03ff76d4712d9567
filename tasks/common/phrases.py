"""Small turns of phrase for messages."""

from collections.abc import Sequence
from functools import reduce

from yardload.tasks.common.messages import Message, joined


def counted(number: int, noun: str) -> str:
    """`1 item`, `1,200 items`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """`A`, `A and B`, `A, B and 3 more`."""
    if len(names) > most:
        return Message(
            "{names} and {rest:,} more", names=joined(", ", names[:most]), rest=len(names) - most
        )
    if len(names) > 1:
        return Message("{names} and {last}", names=joined(", ", names[:-1]), last=names[-1])
    return names[0] if names else ""


def either(names: Sequence[str]) -> str:
    """`A or B or C`."""
    return reduce(lambda one, other: Message("{one} or {other}", one=one, other=other), names)
