"""What a capacity is counted in, and over which time: `ton/month`, `주간 생산능력 (kg)`."""

import re
from dataclasses import dataclass

from yardload.tasks.ingest.values.numbers import KILOGRAMS, MILLIMETRES, split_unit
from yardload.tasks.ingest.values.text import plain

# Each unit with what it measures, and how many of that measure's own unit it is.
_UNITS: dict[str, tuple[str, float]] = {
    **{unit: ("weight", kilograms) for unit, kilograms in KILOGRAMS.items()},
    **{unit: ("weld_length", MILLIMETRES[unit] / 1000) for unit in ("mm", "cm", "m", "ft")},
    **dict.fromkeys(("meter", "meters", "metre", "metres", "미터"), ("weld_length", 1)),
    **dict.fromkeys(("di", "db", "wdi", "inch", "inches", "인치"), ("dia_inch", 1)),
    **dict.fromkeys(("ea", "pcs", "pieces", "items", "spools", "개", "본"), ("count", 1)),
    **dict.fromkeys(("m2", "sqm"), ("area", 1)),
    **dict.fromkeys(("joints", "welds", "개소"), ("joints", 1)),
    **dict.fromkeys(("mh", "hours", "hrs", "manhours", "공수", "시수"), ("hours", 1)),
}
_PERIODS = {
    "day": "d|day|daily|일|일일|일간|하루",
    "week": "w|wk|week|weekly|주|주간",
    "month": "mo|mon|mth|month|monthly|월|월간",
    "year": "y|yr|year|yearly|annual|annum|년|연|연간|년간",
}
_FILLERS = r"per|a|of|dia|diameter|weld|man|당|평균|생산|능력|capacity|capa"
_DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Rate:
    unit: str = ""
    period: str = ""
    is_whole: bool = True  # no word of the text was left over

    def __or__(self, other: "Rate") -> "Rate":
        return Rate(self.unit or other.unit, self.period or other.period)

    @property
    def measure(self) -> str:
        return _UNITS[self.unit][0]

    @property
    def size(self) -> float:
        return _UNITS[self.unit][1]

    def working_days(self, days_a_week: int) -> float:
        weeks = {"week": 1, "month": _DAYS_A_YEAR / 12 / 7, "year": _DAYS_A_YEAR / 7}
        return weeks[self.period] * days_a_week if self.period in weeks else 1


def parse_rate(text: str) -> Rate:
    text = re.sub(r"\b([dm])[/.]([ibh])\b", r"\1\2", plain(text))  # D/I, M/H
    words = re.findall(r"m2|[a-z]+|[가-힣]+", re.sub("생산|능력|평균|당", " ", text))
    units = [word for word in words if word in _UNITS]
    periods = [name for word in words for name, p in _PERIODS.items() if re.fullmatch(p, word)]
    fillers = [word for word in words if re.fullmatch(_FILLERS, word)]
    is_whole = len(units) + len(periods) + len(fillers) == len(words)
    return Rate(units[-1] if units else "", periods[-1] if periods else "", is_whole)


def split_rate(text: str) -> tuple[str, Rate]:
    """`7,000 kg/week` is 7,000 and its rate. What follows the number must be all rate."""
    digits, rest = split_unit(text)
    rate = parse_rate(rest)
    return (digits, rate) if digits and rate.is_whole and rate != Rate() else (text, Rate())
