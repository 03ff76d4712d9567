"""The demo yard's shops: what each can make, and how it behaves."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Shop:
    partner_id: str
    name: str
    family: str
    size: float  # against the other shops of its family
    makes: tuple[str, ...]  # materials for spools, material groups for steel
    max_size: float | None = None
    paints: bool = False
    favour: float = 1.0  # how much more than its share the planner used to give it
    slowness: float = 0.72  # days taken over days planned
    pass_rate: float = 0.97
    slowest_report: int = 1  # days after the event
    keeps_up: float = math.inf  # the work that it can do, over the work that it was given
    stalled_days: int = 0  # the workdays for which it has gone at a third of its pace


SHOPS = (
    Shop("A", "Anchor Pipe", "spool", 53, ("CS", "LTCS", "SS"), paints=True),
    Shop("B", "Bollard Works", "spool", 25, ("CS", "SS"), 12, favour=1.25, keeps_up=0.75),
    Shop("C", "Capstan Heavy", "spool", 105, ("CS", "LTCS"), paints=True, favour=1.15),
    Shop("D", "Davit Fabrication", "spool", 10.5, ("CS",), 6, favour=0.3),
    Shop("E", "Ensign Stainless", "spool", 33, ("SS", "DSS")),
    Shop("F", "Fairlead Pipe", "spool", 45, ("CS", "LTCS"), 24, favour=0.6),
    Shop("G", "Gunwale Alloys", "spool", 22.5, ("CN", "DSS", "SS"), 12),
    Shop(
        "H",
        "Halyard Industries",
        "spool",
        63.5,
        ("CS", "SS"),
        paints=True,
        favour=0.6,
        stalled_days=6,
    ),
    Shop("I", "Inlet Welding", "spool", 18.5, ("CS", "SS"), 8, slowness=0.45, pass_rate=0.995),
    Shop("J", "Jetty Engineering", "spool", 78, ("CS", "LTCS"), favour=1.25, slowest_report=3),
    Shop("K", "Keel Tube", "spool", 35, ("CS",), 16, pass_rate=0.88),
    Shop("S1", "Ladder and Rail", "steel", 30, ("LADDER", "HANDRAIL", "SUPPORT"), paints=True),
    Shop("S2", "Quayside Steel", "steel", 45, ("PLATFORM", "SUPPORT", "SEAT"), favour=1.3),
    Shop("S3", "Rudder Outfitting", "steel", 25, ("HANDRAIL", "SEAT", "SUPPORT"), favour=0.6),
    Shop("S4", "Transom Metal", "steel", 35, ("LADDER", "PLATFORM", "SEAT"), paints=True),
)
