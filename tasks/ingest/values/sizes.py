"""Nominal pipe sizes and walls in the trade's spellings."""

import re
from collections.abc import Mapping

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.values.pipes import INCHES_OF_DN, SCHEDULES, size_of_outside_diameter
from yardload.tasks.ingest.values.text import BadValueError, Doubtful, plain

# 50, 80 and 100 inch pipe exists, but a yard that writes those numbers means millimetres.
INCH_SIZES = frozenset(INCHES_OF_DN.values()) - {50.0, 80.0, 90.0, 100.0}
_ONLY_MM = INCHES_OF_DN.keys() - INCH_SIZES
_ONLY_INCH = INCH_SIZES - {20, 32, 40}  # DN6, DN8 and DN10 are too rare to count
MOSTLY_MM = "mostly mm"  # the unit of a column that was judged, not told, to be in millimetres

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,2})?"
_SIZE = re.compile(
    r"(?:(?P<before>nps|dn|nb|nd|od|[øφ⌀])[ .-]*?)?(?P<number>[\d.][-+\d./ e]*?) ?"
    r"(?P<after>\"|''|inch(?:es)?|in|인치|b|a|mm|nb|dn|od)?\.?(?: ?(?:nb|nps))?"
)
_UNITS = {
    **dict.fromkeys(("nps", '"', "''", "in", "inch", "inches", "인치", "b"), "inch"),
    **dict.fromkeys(("dn", "nd", "a", "mm"), "mm"),
    **dict.fromkeys(("od", "ø", "φ", "⌀", "외경"), "od"),
}
_REMEDY = Message('write it in inches, as 1.5 or 1-1/2", or in millimetres, as DN40 or 40A')
_SET_UNIT = Message("write sizes as DN250, or set size_unit under [inputs] in yardload.toml")


def size_unit(word: str) -> str:
    """inch, mm or od, if that is what a header's word says; else empty."""
    return _UNITS.get(word, "")


def parse_size(text: str, unit: str = "") -> float | Doubtful | None:
    """Nominal inches; of 2X1 the larger. `unit` is that of bare numbers, where it is known."""
    text = plain(text).replace(",", ".")
    if fraction := _fraction_taken_for_a_date(text):
        return fraction
    parts = [_measure(part) for part in re.split(r"[x×*]", re.sub(r"(?<=\S) ?\(.*\)$", "", text))]
    if len(parts) > 3:
        raise BadValueError(Message("this is not a pipe size"), _REMEDY)
    unit = next((written for _, written in parts if written), unit)
    number, written = max(parts)
    return _nominal(number, written or unit) if number else None


def parse_size_limit(text: str, unit: str = "") -> float | Doubtful | None:
    """A limit in inches need not be a size that exists: at most 25, or 999."""
    number = _bare(text)
    if number is None or unit not in ("", "inch"):
        return parse_size(text, unit)
    if not unit and number in _ONLY_MM and number >= 50:
        return Doubtful(
            number, Message("this is read as inches, like the rest of the column"), _SET_UNIT
        )
    return number


def sign_of_millimetres(rows_by_text: Mapping[str, int]) -> str | None:
    """A size that can only be millimetres, if such rows outnumber those only in inches."""
    numbers = {text: _bare(text) for text in sorted(rows_by_text)}
    only_mm = [text for text, number in numbers.items() if number in _ONLY_MM]
    only_inch = [text for text, number in numbers.items() if number in _ONLY_INCH]
    mm_rows, inch_rows = (sum(rows_by_text[t] for t in texts) for texts in (only_mm, only_inch))
    return only_mm[-1] if mm_rows > inch_rows else None


def _bare(text: str) -> float | None:
    text = plain(text).replace(",", ".")
    return float(text) if re.fullmatch(_DECIMAL, text) else None


def _measure(text: str) -> tuple[float, str]:
    found = _SIZE.fullmatch(text.strip())
    number = _inches(found["number"].strip()) if found else None
    if not found or number is None:
        raise BadValueError(Message("this is not a pipe size"), _REMEDY)
    unit = size_unit(found["before"] or "") or size_unit(found["after"] or "")
    if not unit and "nb" in text and number >= 15:  # nominal bore, which comes in either unit
        unit = "mm" if number in INCHES_OF_DN else ""
    return number, unit or ("inch" if "/" in text else "")


def _inches(text: str) -> float | None:
    if re.fullmatch(_DECIMAL, text):
        return float(text)
    # The separator is optional: 11/2 is how 1½ comes out of many a CAD system.
    found = re.fullmatch(r"(?:(\d{1,2})[-+. ]*)?([1357])/([248])", text)
    if found and found[2] < found[3]:
        return int(found[1] or 0) + int(found[2]) / int(found[3])
    return None


def _nominal(number: float, unit: str) -> float | Doubtful:
    if unit == MOSTLY_MM:
        unit = "mm" if number in INCHES_OF_DN else ""
    if unit in ("", "inch") and number in INCH_SIZES:
        return number
    if unit == "inch" and number in INCHES_OF_DN.values():
        return number
    if unit in ("mm", "od") and number in INCHES_OF_DN:
        return INCHES_OF_DN[int(number)]
    if not unit and number in INCHES_OF_DN:
        size = INCHES_OF_DN[int(number)]
        return Doubtful(
            size,
            Message('this is no inch size, so it is read as DN ({size:g}")', size=size),
            _SET_UNIT,
        )
    if unit != "inch" and (size_found := size_of_outside_diameter(number)):
        if unit:
            return size_found
        if number % 1 or number > 100:
            cause = Message(
                'this is no inch size, so it is read as an outside diameter ({size:g}")',
                size=size_found,
            )
            return Doubtful(size_found, cause, _SET_UNIT)
    raise BadValueError(Message("no pipe has this size"), _REMEDY)


def _fraction_taken_for_a_date(text: str) -> Doubtful | None:
    """A spreadsheet turns a typed 3/4 into the 4th of March."""
    text = text.replace("jan", "01").replace("feb", "02").replace("mar", "03").replace("apr", "04")
    found = re.fullmatch(r"(?:20\d\d-)?(0\d|\d(?=-0))(?:-|월 ?)(0\d)일?(?: 00:00:00)?", text)
    low, high = sorted(map(int, found.groups())) if found else (0, 0)
    if (low, high) not in ((1, 2), (1, 4), (3, 4), (1, 8), (3, 8)):
        return None
    cause = Message(
        "a spreadsheet seems to have turned {size} into a date; it is read as that size",
        size=f"{low}/{high}",
    )
    return Doubtful(low / high, cause, Message("format the column as text"))


_SCHEDULE_WORDS = {
    "STANDARD": "STD", "STDWT": "STD", "STDWALL": "STD", "XH": "XS", "XSTG": "XS", "XXH": "XXS",
    "XXSTG": "XXS", "SPP": "SGP",
}  # fmt: skip


def parse_wall(text: str, bare_unit: str = "") -> str | Doubtful | None:
    """A schedule as the tables name it (40, 10S, STD), or T and a thickness in mm (T6.35).

    A bare 40 is a schedule, unless the column is one of thicknesses in `bare_unit`.
    """
    text = plain(text).replace(",", ".")
    if re.fullmatch(r"(cl|class|pn) ?\d+|\d+ ?(#|lbs?|k)", text):
        cause = Message("this is a pressure class, so the wall is taken as unknown")
        return Doubtful(
            None, cause, Message("give a schedule such as S-40, or a wall such as T-6.35")
        )
    text = re.split(r"(?<=[\ds]) ?[x/] ?(?=s|\d|xs|xxs)", text)[0]  # a reducer's larger end
    named = re.fullmatch(r"(schedule|sched|sch|s(?![a-z]))?[-. #]*(.+?)(?:\.0+)?", text)
    name = re.sub(r"[-. ]", "", named[2]).upper() if named else ""
    name = _SCHEDULE_WORDS.get(name, name)
    is_bare = _bare(text) is not None
    if named and name in SCHEDULES and not (is_bare and (bare_unit or "." in named[2])):
        return name
    thick = re.fullmatch(rf"(?:(?:thk|wt|t)[-=.: ]*)?({_DECIMAL}) ?(mm|t|mmt|\"|in|inch)?", text)
    if thick:
        wall = float(thick[1]) * (25.4 if size_unit(thick[2] or bare_unit) == "inch" else 1)
        if wall <= 200:
            return f"T{wall:g}" if wall else None
    raise BadValueError(
        Message("this is neither a schedule nor a wall"),
        Message("write it as S-40, SCH 10S, STD or T-6.35"),
    )
