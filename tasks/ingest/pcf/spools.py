"""Cutting a pipeline into spools: what hangs together without a field weld or a gasket."""

import math
from collections import defaultdict, deque
from dataclasses import dataclass, field
from itertools import combinations, starmap

from yardload.tasks.ingest.pcf import roles
from yardload.tasks.ingest.pcf.joints import TOLERANCE_MM, Joint, find_joints, part_around
from yardload.tasks.ingest.pcf.records import End, Record

_WELDED_ENDS = ("BW", "SW", "SO")
_WELDED_KEYS = ("FLWN", "FLSO", "FLSW")
_FITTINGS = ("ELBOW", "TEE", "CROSS", "REDUCER", "CAP", "OLET")


@dataclass(frozen=True)
class ShopWeld:
    joint: Joint
    record: Record | None  # None if it is inferred


@dataclass(eq=False)
class Spool:
    identifier: str | None = None
    parts: list[Record] = field(default_factory=list)
    welds: list[ShopWeld] = field(default_factory=list)

    @property
    def is_work(self) -> bool:
        """A valve or a blind flange between two gaskets goes to the ship as it was bought."""
        pieces = (part for part in self.parts if self.identifier or roles.is_pipe(part))
        return bool(self.welds) or any(piece.length_mm > TOLERANCE_MM for piece in pieces)

    @property
    def span_mm(self) -> float:
        """The distance between its two farthest ends."""
        ends = {end.at for part in self.parts for end in part.ports}
        return max(starmap(math.dist, combinations(ends, 2)), default=0.0)


def cut_into_spools(records: list[Record], *, infer_welds: bool) -> list[Spool]:
    joints = find_joints(records)
    welds = [ShopWeld(joint, weld) for joint in joints for weld in _shop_welds(joint)]
    welded = {part for weld in welds for part in weld.joint.parts}
    parts = [
        part for part in filter(roles.is_part, records) if _is_made_in_shop(part, part in welded)
    ]
    spool_of = _spread(parts, _neighbours(joints, set(parts)), _identifiers(records, parts))
    if infer_welds:
        welds = [ShopWeld(joint, None) for joint in joints if _looks_welded(joint, spool_of)]
    loose = Spool()  # for welds in a drawing that shows no part of its own
    for weld in welds:
        part = _owner(weld.joint, spool_of)
        (spool_of[part] if part else loose).welds.append(weld)
    return [spool for spool in dict.fromkeys([*spool_of.values(), loose]) if spool.is_work]


def _shop_welds(joint: Joint) -> list[Record]:
    if len(joint.parts) > 1 and all(map(roles.is_foreign, joint.parts)):
        return []
    return [
        weld
        for weld in joint.welds
        if roles.weld_place(weld) in ("shop", "unknown") and not roles.is_foreign(weld)
    ]


def _is_made_in_shop(part: Record, has_shop_weld: bool) -> bool:
    if part.keyword == "GASKET" or roles.is_foreign(part):
        return False
    # Some exporters flag pipe for erection although they weld it in the shop.
    return not roles.is_erected(part) or (has_shop_weld and not roles.is_bought_in(part))


def _neighbours(joints: list[Joint], own: set[Record]) -> dict[Record, list[Record]]:
    neighbours: dict[Record, list[Record]] = defaultdict(list)
    for joint in joints:
        held = [part for part in _held_together(joint) if part in own]
        for part in held:
            neighbours[part] += held
    return neighbours


def _held_together(joint: Joint) -> list[Record]:
    """The parts that leave the shop joined here."""
    set_on = [part for part, end in joint.parts.items() if end.type == "ON"]
    if any(roles.weld_place(weld) == "field" for weld in joint.welds):
        return [part for part in joint.parts if part not in set_on] if set_on else []
    if _is_bolted(joint) and not _shop_welds(joint):
        return []
    later = [part for part in set_on if roles.is_field_key(part.attributes.get("WELD-SKEY", ""))]
    return [part for part in joint.parts if part not in later]


def _is_bolted(joint: Joint) -> bool:
    return (
        any(part.keyword == "GASKET" or end.type == "FL" for part, end in joint.parts.items())
        or sum(part.keyword.startswith("FLANGE") for part in joint.parts) > 1
    )


def _identifiers(records: list[Record], parts: list[Record]) -> dict[Record, str]:
    """The parts that bear a spool's name, themselves or on a support or a label."""
    named, own = {}, set(parts)
    for record in records:
        if (name := roles.spool_identifier(record)) and not roles.is_foreign(record):
            is_label = record.keyword in ("SUPPORT", "SPOOL-IDENTIFIER") and record.marks
            if record in own:
                named[record] = name
            elif is_label and (part := part_around(record.marks[0].at, parts)):
                named.setdefault(part, name)
    return named


def _spread(
    parts: list[Record], neighbours: dict[Record, list[Record]], names: dict[Record, str]
) -> dict[Record, Spool]:
    """Grow the named spools together from their named parts, then a spool from each part left."""
    spool_of: dict[Record, Spool] = {}

    def grow(seeds: dict[Record, Spool]) -> None:
        spool_of.update(seeds)
        queue = deque(seeds)
        while queue:
            part = queue.popleft()
            spool_of[part].parts.append(part)
            for neighbour in neighbours[part]:
                if neighbour not in spool_of:
                    spool_of[neighbour] = spool_of[part]
                    queue.append(neighbour)

    named = {name: Spool(name) for name in names.values()}
    grow({part: named[name] for part, name in names.items()})
    for part in parts:
        if part not in spool_of:
            grow({part: Spool()})
    return spool_of


def _owner(joint: Joint, spool_of: dict[Record, Spool]) -> Record | None:
    """The shop's part at a weld, or else the nearest one."""
    return next((part for part in joint.parts if part in spool_of), None) or min(
        spool_of,
        key=lambda part: min(math.dist(end.at, joint.at) for end in part.ports),
        default=None,
    )


def _looks_welded(joint: Joint, spool_of: dict[Record, Spool]) -> bool:
    own = [part for part in _held_together(joint) if part in spool_of]
    is_screwed = any(end.type == "SC" for end in joint.parts.values())
    return len(own) > 1 and not is_screwed and any(_is_weld_end(p, joint.parts[p]) for p in own)


def _is_weld_end(part: Record, end: End) -> bool:
    if end.type == "ON":  # a weld listed within an olet is not counted where there are records
        return "WELD" not in part.attributes
    if end.type in _WELDED_ENDS:
        return True
    key = part.attributes.get("SKEY", "").upper()
    if key and not key.endswith("**"):
        return key.endswith(("BW", "SW")) or key in _WELDED_KEYS
    return part.keyword.startswith((*_FITTINGS, "FLANGE"))
