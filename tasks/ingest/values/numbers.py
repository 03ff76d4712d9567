"""Numbers with either decimal mark, thousands separators and units."""

import re
from collections.abc import Mapping

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.values.text import BadValueError, plain

KILOGRAMS = {
    "kg": 1, "kgs": 1, "g": 0.001, "t": 1000, "mt": 1000, "ton": 1000, "tons": 1000,
    "tonne": 1000, "tonnes": 1000, "톤": 1000, "lb": 0.45359237, "lbs": 0.45359237,
}  # fmt: skip
MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "inch": 25.4, '"': 25.4, "ft": 304.8}
SQUARE_METRES = {"m2": 1, "sqm": 1, "cm2": 1e-4, "mm2": 1e-6, "ft2": 0.09290304, "sqft": 0.09290304}
PIECES = dict.fromkeys(
    ("ea", "pc", "pcs", "set", "sets", "joints", "개", "본", "개소", "d", "day", "days", "일"), 1.0
)
# Work is in its family's own unit, so these only name it.
WORK = {
    unit + per: 1.0 for unit in ("m", "kg", "pcs", "di", "m2") for per in ("", "/d", "/day", "/일")
}

_NUMBER = r"[+-]?(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|\d*)(?:\.\d*)?(?:e[+-]?\d+)?"
_SWAP = str.maketrans(".,", ",.")

# Texts that are numbers only if the decimal mark is a point, and only if it is a comma.
_ONLY_POINT = r"\d\.(\d{1,2}(\D|$)|\d{4})|^\D?0?\.\d|\d{4}\.\d|\d,\d{3}(\.\d|,\d{3})"
SHOWS_MARK = {
    ".": _ONLY_POINT,
    ",": r"\d,(\d{1,2}([^\d,]|$)|\d{4})|^\D?0?,\d|\d{4},\d|\d\.\d{3}(,\d|\.\d{3})",
}
EITHER_MARK = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}([^\d.,eE]|$)"


def parse_number(text: str, mark: str | None, units: Mapping[str, float], unit: str = "") -> float:
    """The number in the column's own unit. `unit` is the header's, for a cell that names none.

    `mark` decides only what could be read both ways, such as 1,234.
    """
    digits, written_unit = split_unit(text)
    if written_unit and written_unit not in units:
        raise BadValueError(
            Message("this is not a number"), Message("write digits only, such as 12.5")
        )
    readings = {
        each: float(as_point.replace(",", ""))
        for each, as_point in ((".", digits), (",", digits.translate(_SWAP)))
        if re.fullmatch(_NUMBER, as_point) and re.match(r"[+-]?\.?\d", as_point)
    }
    if not readings:
        raise BadValueError(
            Message("this is not a number"), Message("write digits only, such as 12.5")
        )
    if len(set(readings.values())) > 1 and mark is None:
        raise BadValueError(
            Message("this could be a decimal or a number in thousands"),
            Message('set decimal_mark to "." or "," under [inputs] in yardload.toml'),
        )
    number = readings.get(mark or "", next(iter(readings.values())))
    factor = units.get(written_unit or unit, 1)
    return number if factor == 1 else float(f"{number * factor:.12g}")


def split_unit(text: str) -> tuple[str, str]:
    """`1 200,5 kg` is 1200,5 and kg."""
    text = re.sub(r"(?<=\d)[ '](?=\d{3}(\D|$))", "", plain(text).lstrip("'"))
    found = re.fullmatch(r"([-+\d.,]*(?:e[+-]?\d+)?)\s*(.*?)\.?", text, re.DOTALL)
    return (found[1], found[2]) if found else ("", text)
