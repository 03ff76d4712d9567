"""The text of a PCF as pipelines of records, in millimetres, kilograms and nominal inches."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.pcf.indentation import lines_of
from yardload.tasks.ingest.problems import UnreadableError
from yardload.tasks.ingest.values import pipes

Position = tuple[float, float, float]

_KEYWORD = re.compile(r"[A-Z][A-Z0-9_/-]*")
_POINTS = {"END-POINT", "CENTRE-POINT", "CO-ORDS", *(f"BRANCH{n}-POINT" for n in range(1, 5))}
_MILLIMETRES = {
    "MM": 1,
    "CM": 10,
    "M": 1000,
    "METRE": 1000,
    "METER": 1000,
    "INCH": 25.4,
    "FEET": 304.8,
    "MM-HUNDREDTH": 0.01,
    "INCH-SIXTEENTH": 25.4 / 16,
}
# The bores that are written as a whole number of parts, with the unit and the parts in one.
_FRACTIONS = {"MM-HUNDREDTH": ("MM", 100), "INCH-SIXTEENTH": ("INCH", 16)}


class End(NamedTuple):
    at: Position
    size: float | None
    type: str  # BW, SW, FL and so on; often empty


@dataclass(eq=False)
class Record:
    keyword: str
    value: str
    row: int
    attributes: dict[str, str] = field(default_factory=dict)
    ends: list[End] = field(default_factory=list)
    branches: list[End] = field(default_factory=list)
    marks: list[End] = field(default_factory=list)  # CO-ORDS: a tapping, or where a support sits
    centre: Position | None = None

    @cached_property
    def ports(self) -> list[End]:
        return self.ends + self.branches

    @cached_property
    def size(self) -> float | None:
        return max([end.size for end in self.ports if end.size], default=None)

    @property
    def centre_line(self) -> list[Position]:
        first, *others = [end.at for end in self.ports]
        return [first, *([self.centre] if self.centre else []), *others[:1]]

    @cached_property
    def length_mm(self) -> float:
        line = self.centre_line
        return sum(map(math.dist, line, line[1:]))


@dataclass
class Pipeline:
    reference: str
    row: int
    attributes: dict[str, str] = field(default_factory=dict)
    records: list[Record] = field(default_factory=list)


@dataclass
class Pcf:
    pipelines: dict[str, Pipeline] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    catalogue: dict[tuple[str, str], dict[str, str]] = field(default_factory=dict)
    stray_rows: list[int] = field(default_factory=list)  # lines that make no sense
    has_materials: bool = False  # the section that ends a whole file

    @property
    def kilograms(self) -> float:
        """In one unit of weight."""
        return 0.45359237 if self.units.get("UNITS-WEIGHT", "").startswith("LB") else 1.0

    @property
    def pipe_weight_per_mm(self) -> float:
        """A pipe's WEIGHT is for a foot or a metre of it."""
        length = self.units.get("UNITS-WEIGHT-LENGTH") or ("M" if self.kilograms == 1 else "FEET")
        return self.kilograms / (304.8 if length.startswith("F") else 1000)

    def described(self, record: Record) -> dict[str, str]:
        """A record's attributes, over those of its entry under MATERIALS."""
        for key in ("MATERIAL-IDENTIFIER", "ITEM-CODE"):
            if entry := self.catalogue.get((key, record.attributes.get(key, ""))):
                return entry | record.attributes
        return record.attributes


def parse_pcf(text: str) -> Pcf:
    pcf, pipeline, in_materials = Pcf(), None, False
    for record in _records(text.replace("\0", ""), pcf):
        if record.keyword == "PIPELINE-REFERENCE":
            reference = " ".join(record.value.split())
            pipeline = pcf.pipelines.setdefault(reference, Pipeline(reference, record.row))
            pipeline.attributes |= record.attributes
            in_materials = False
        elif record.keyword == "MATERIALS":
            in_materials = pcf.has_materials = True
        elif in_materials:
            pcf.catalogue[record.keyword, record.value] = record.attributes
        elif pipeline and (
            pipeline.records or record.ports or record.marks or "WELD" in record.keyword
        ):
            pipeline.records.append(record)
        elif pipeline:  # some exporters start the pipeline's attributes in the first column
            pipeline.attributes = (
                {record.keyword: record.value} | record.attributes | pipeline.attributes
            )
    return pcf


def _records(text: str, pcf: Pcf) -> Iterator[Record]:
    record = Record("", "", 0)
    for row, line in enumerate(lines_of(text), 1):
        if not (words := line.split(None, 1)):
            continue
        keyword, value = words[0], words[1].strip() if len(words) > 1 else ""
        if keyword in _POINTS:
            units = pcf.units.get("UNITS-CO-ORDS", "MM"), pcf.units.get("UNITS-BORE", "")
            if end := _point(value, *units):
                _add_point(record, keyword, end)
            else:
                pcf.stray_rows.append(row)
        elif line[0] in " \t":
            # Within an olet, Smart3D lists its weld to the run with a SKEY of its own.
            is_nested = keyword == "SKEY" and "WELD" in record.attributes
            record.attributes.setdefault("WELD-SKEY" if is_nested else keyword.upper(), value)
        elif keyword.startswith("UNITS-"):
            pcf.units[keyword] = _unit(keyword, value, row)
        elif _KEYWORD.fullmatch(keyword):
            yield record
            record = Record(keyword, value, row)
        elif line.strip("\x1a "):
            pcf.stray_rows.append(row)
    yield record


def _unit(keyword: str, value: str, row: int) -> str:
    unit = re.sub(r"^(INCH)ES$|^(IN)$", "INCH", value.upper())
    unit = re.sub(r"^(MM|INCH)[-_ ](HUNDREDTH|SIXTEENTH)S?$", r"\1-\2", unit)
    if (keyword == "UNITS-CO-ORDS" and unit not in _MILLIMETRES) or (
        keyword == "UNITS-BORE" and unit not in ("INCH", "MM", *_FRACTIONS)
    ):
        raise UnreadableError(
            Message("{keyword} {value} is not a known unit", keyword=keyword, value=value),
            Message("export in MM or INCH"),
            row,
        )
    return unit


def _add_point(record: Record, keyword: str, end: End) -> None:
    if keyword == "END-POINT":
        record.ends.append(end)
    elif keyword == "CO-ORDS":
        record.marks.append(end)
    elif keyword == "CENTRE-POINT":
        record.centre = end.at
    else:
        record.branches.append(end)


@lru_cache(maxsize=64)  # a point comes up for both parts and twice for their weld
def _point(text: str, length_unit: str, bore_unit: str) -> End | None:
    words, scale = text.replace(",", ".").split(), _MILLIMETRES[length_unit]
    try:
        at = (float(words[0]) * scale, float(words[1]) * scale, float(words[2]) * scale)
    except (IndexError, ValueError):
        return None
    size = nominal_size(words[3], bore_unit) if len(words) > 3 else None
    end = End(at, size, words[4].upper() if len(words) > 4 else "")
    return end if math.hypot(*at) < 1e13 else None


@lru_cache(maxsize=1024)
def nominal_size(text: str, unit: str) -> float | None:
    """The standard size nearest to a bore; None for 0, which exporters write for "not known"."""
    unit, parts = _FRACTIONS.get(unit, (unit, 1))
    with suppress(ValueError):
        bore = float(text) / parts
        if not 0 < bore < 1e4:
            return None
        if unit == "MM" or (not unit and bore >= 15 and bore in pipes.INCHES_OF_DN):
            if size := pipes.INCHES_OF_DN.get(round(bore) if bore % 1 == 0 else 0):
                return size
            is_converted = abs(bore / 25.4 * 8 - round(bore / 25.4 * 8)) < 0.02  # 152.4 for 6"
            if not is_converted and (size := pipes.size_of_outside_diameter(bore)):
                return size
            bore /= 25.4
        return min(pipes.INCHES_OF_DN.values(), key=lambda size: abs(size - bore))
    return None
