"""A spool's material, size, wall, weight and welds. Exporters give most of it as free text."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from yardload.tasks.ingest.pcf import roles
from yardload.tasks.ingest.pcf.records import Pcf, Pipeline, Record
from yardload.tasks.ingest.pcf.spools import ShopWeld, Spool
from yardload.tasks.ingest.values import pipes
from yardload.tasks.ingest.values.materials import find_grade, find_own_grade, parse_material
from yardload.tasks.ingest.values.sizes import parse_wall
from yardload.tasks.ingest.values.text import BadValueError
from yardload.tasks.settings.inputs import InputSettings

_STEEL_KG_PER_MM3 = 7.85e-6
_WALLS_IN_TEXT = (
    r"\b((?:SCHEDULE|SCHED|SCH|S(?=-))[-. ]*(?:\d+S?|STD|XX?S))(?![A-Z0-9])",
    r"\b((?:WT|THK|T)[-=: ]+\d+(?:[.,]\d+)? ?(?:MM|\"|IN)?)(?![A-Z0-9/])",
    r"(?<![\d./])(\d+(?:[.,]\d+)? ?(?:MM|\"|IN)) ?(?:THK|THICK|WT|WALL)\b",
    r"\b(STD ?(?:WT|WALL)|STD|XX?S|XX?H|SGP|SPP)\b",
    # The outside diameter by the wall. 12.75 X 0.375 is in inches.
    r"\b(?:\d{2,4}[.,]\d|\d{3,4}[.,]\d\d|\d\d[.,]\d\d(?=[ X\d.,]*MM))(?: ?MM)? ?[X×*] ?"
    r"(\d{1,2}(?:[.,]\d+)?)()(?:\b|(?=MM|T\b))",
)


class Facts(NamedTuple):
    wall: str | None  # as `parse_wall` spells it
    material: str | None


class Measurer:
    def __init__(self, pcf: Pcf, pipeline: Pipeline, inputs: InputSettings) -> None:
        self._pcf, self._standard = pcf, inputs.pipe_standard
        # Pipe tells best, then plain fittings. A reducer or an olet names the walls of two sizes.
        parts = sorted(filter(roles.is_part, pipeline.records), key=_doubtfulness)
        self._facts = {
            part: _facts({} if part.keyword == "GASKET" else pcf.described(part), inputs)
            for part in parts
        }
        self._walls: dict[float | None, str] = {}
        for part, facts in self._facts.items():
            if facts.wall:
                self._walls.setdefault(part.size, facts.wall)
        self.material = (
            self._main_material(self._facts) or _facts(pipeline.attributes, inputs).material
        )

    def measure(self, spool: Spool) -> dict[str, Any]:
        """The spool's columns in input_spools."""
        welds = Counter(map(self._weld, spool.welds))
        sizes = [*(part.size for part in spool.parts), *(size for size, _ in welds)]
        size = max(filter(None, sizes), default=None)
        weight = math.fsum(map(self._weight, spool.parts))
        weight += math.fsum(self._as_steel_pipe(p, "STD") for p in self.unweighed_pipes(spool))
        return {
            "material": self._main_material(spool.parts) or self.material,
            "size": size,
            **_wall_columns(self._wall(size, spool.parts)),
            "weight_kg": round(weight, 3) or None,
            "length_mm": round(math.fsum(part.length_mm for part in spool.parts), 1) or None,
            "surface_m2": round(math.fsum(map(self._surface_m2, spool.parts)), 4) or None,
            "joint_count": len(spool.welds),
            "welds": [
                {"size": at or size, **_wall_columns(wall), "count": count}
                for (at, wall), count in sorted(welds.items(), key=str)
            ],
        }

    def unweighed_pipes(self, spool: Spool) -> list[Record]:
        """Those with neither a weight nor a wall, in a spool whose other parts have a weight."""
        unweighed = [part for part in spool.parts if not self._weight(part)]
        is_partly_weighed = len(unweighed) < len(spool.parts)
        return [p for p in unweighed if is_partly_weighed and roles.is_pipe(p) and p.length_mm]

    def _weld(self, weld: ShopWeld) -> tuple[float | None, str | None]:
        own = (
            [end.size for end in weld.record.ends + weld.record.marks if end.size]
            if weld.record
            else []
        )
        adjoining = [end.size for end in weld.joint.parts.values() if end.size]
        # Where a branch meets its run, the weld goes round the branch.
        size = max(own) if own else min(adjoining, default=None)
        # Often this is a pressure class, which no wall is spelt like.
        stated = weld.record.attributes.get("THICKNESS/RATING", "") if weld.record else ""
        return size, self._wall(size, weld.joint.parts) or _wall_in(stated, "")

    def _wall(self, size: float | None, near: Iterable[Record]) -> str | None:
        """That of the nearby pipe of this size, else of any in the pipeline, else of a fitting."""
        of_fitting = None
        for part in near:
            if wall := self._facts[part].wall:
                if roles.is_pipe(part) and part.size == size:
                    return wall
                if any(end.size == size for end in part.ports):
                    of_fitting = wall
        return self._walls.get(size) or of_fitting

    def _main_material(self, parts: Iterable[Record]) -> str | None:
        """That of most of the pipe, else of most fittings."""
        shares: dict[str, float] = defaultdict(float)
        for part in parts:
            if (material := self._facts[part].material) and not roles.is_bought_in(part):
                shares[material] += 1e6 + part.length_mm * 1e6 if roles.is_pipe(part) else 1
        return max(sorted(shares), key=shares.__getitem__, default=None)

    def _weight(self, part: Record) -> float:
        """The stated weight, or else that of as much steel pipe."""
        stated, as_steel = 0.0, self._as_steel_pipe(part, self._wall(part.size, [part]))
        with suppress(ValueError, IndexError):
            stated = float(self._pcf.described(part).get("WEIGHT", "").replace(",", ".").split()[0])
        if not 0 < stated < 1e9:
            return as_steel
        as_piece = stated * self._pcf.kilograms
        if part.keyword != "PIPE":
            return as_piece
        # A pipe's weight is meant for a unit of length, but exporters get the unit wrong.
        by_length = stated * self._pcf.pipe_weight_per_mm * part.length_mm
        credible = (kg for kg in (by_length, as_piece) if as_steel / 2 < kg < as_steel * 2)
        return next(credible, min(by_length, as_steel or by_length))

    def _surface_m2(self, part: Record) -> float:
        """The outside of as much pipe of the part's own size."""
        diameter = pipes.outside_diameter_mm(part.size, self._standard) if part.size else 0
        return math.pi * diameter * part.length_mm / 1e6

    def _as_steel_pipe(self, part: Record, schedule: str | None) -> float:
        size = part.size
        if not size or not (wall := pipes.wall_mm(size, schedule, self._standard)):
            return 0.0
        section = math.pi * wall * max(pipes.outside_diameter_mm(size, self._standard) - wall, 0)
        return section * part.length_mm * _STEEL_KG_PER_MM3


def _doubtfulness(part: Record) -> tuple[bool, bool, bool, str]:
    has_two_sizes = roles.sits_on_a_run(part) or len({end.size for end in part.ports}) > 1
    return part.keyword != "PIPE", has_two_sizes, roles.is_foreign(part), part.keyword


def _wall_columns(wall: str | None) -> dict[str, Any]:
    thickness = pipes.wall_mm(None, wall, "")
    return {"schedule": None if thickness else wall, "wall_mm": thickness}


def _facts(attributes: dict[str, str], inputs: InputSettings) -> Facts:
    text = f"{attributes.get('ITEM-DESCRIPTION', '')}, {attributes.get('DESCRIPTION', '')}"
    # Stress programs keep the material and the wall in these two; others keep anything there.
    third, fourth = (attributes.get(f"COMPONENT-ATTRIBUTE{number}", "") for number in (3, 4))
    wall = _wall_in(attributes.get("WALL-THICKNESS") or attributes.get("SCHEDULE", ""), text) or (
        _wall_in(fourth, "") if fourth.upper().endswith(("MM", "IN")) else None
    )
    stated = attributes.get("MATERIAL") or attributes.get("MATERIAL-OF-CONSTRUCTION", "")
    material = find_own_grade(text, inputs.materials) or _grade_in(f"{text}, {stated}, {third}")
    return Facts(wall, material or (parse_material(stated) if stated else None))


@lru_cache(maxsize=8192)
def _grade_in(text: str) -> str | None:
    found = find_grade(text)
    return found[0] if found else None


@lru_cache(maxsize=8192)
def _wall_in(stated: str, description: str) -> str | None:
    found = (re.search(pattern, description.upper()) for pattern in _WALLS_IN_TEXT)
    for text in (stated, *(each[1] + "mm" * (len(each.groups()) - 1) for each in found if each)):
        with suppress(BadValueError):
            if text and isinstance(wall := parse_wall(text), str):
                return wall
    return None
