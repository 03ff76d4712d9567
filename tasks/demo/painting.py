"""The demo yard's painters, their routes, and what they have been sent and have done."""

import math
from collections import defaultdict
from datetime import date
from random import Random
from typing import Any

from yardload.tasks.demo.shops import SHOPS
from yardload.tasks.demo.workdays import Workdays

Row = dict[str, Any]

PAINTED_SHARE = 0.4  # of the carbon steel
CYCLE_DAYS = 9  # working days allowed
USUAL_DAYS = 6  # and taken, from leaving the maker
PAINTERS = {"P": "Primer and Topcoat", "Q": "Quay Coatings"}  # these make nothing
FAR_FROM_Q = ("D", "K", "S3")
FAVOUR_OF_P = 0.75  # the planner used to send it this much of what left its maker unpainted


def add_painting(
    tables: dict[str, list[Row]], random: Random, workdays: Workdays, night: date, days: float
) -> None:
    """Add to a yard's tables. Painters are sized to get through their share in `days`."""
    own = [shop for shop in SHOPS if shop.paints and shop.family == "spool"]
    names = {shop.partner_id: shop.name for shop in own} | PAINTERS
    reports = tables.get("progress", [])
    shipped = {row["item_id"]: row for row in reports if row["stage"] == "shipped"}
    surface: dict[str, float] = defaultdict(float)
    for item in tables["items"]:
        if item.get("material", "CS") == "CS" and random.random() < PAINTED_SHARE:
            item["needs_painting"] = True
        if not item.get("needs_painting"):
            continue
        item["paint_due_date"] = workdays.after(item["due_date"], CYCLE_DAYS)
        maker = item.get("partner_id") or random.choice(SHOPS).partner_id
        to_p = maker in FAR_FROM_Q or random.random() < FAVOUR_OF_P
        painter = maker if maker in names else "P" if to_p else "Q"
        surface[painter] += _rough_surface(item)
        if "partner_id" in item:
            item["painter_id"] = painter
        if left := shipped.get(item["item_id"]):
            taken = round(USUAL_DAYS * random.lognormvariate(0, 0.15))
            if left["report_date"] < (done := workdays.after(left["event_date"], taken)) < night:
                report = {"stage": "painted", "event_date": done, "report_date": done}
                reports.append(left | report)
    surface["P"] = surface["Q"] = (surface["P"] + surface["Q"]) / 2
    for painter, name in names.items():
        capacity = round(max(surface[painter] / days, 0.1), 1)
        tables["partners"].append(
            {"partner_id": painter, "name": name, "family": "paint", "capacity_per_day": capacity}
        )
    tables["capabilities"] += [{"partner_id": painter, "family": "paint"} for painter in names]
    tables["routes"] = [
        {"partner_id": maker, "painter_id": painter, "transit_days": transit}
        for maker in (shop.partner_id for shop in SHOPS)
        for painter, transit in ((maker, 0), ("P", 1), ("Q", 2))
        if painter in names and not (painter == "Q" and maker in FAR_FROM_Q)
    ]


def _rough_surface(item: Row) -> float:
    if item["family"] == "steel":
        return float(item["weight_kg"] / 40)
    return float(math.pi * (0.0254 * item["size"] + 0.011) * item["length_mm"] / 1000)
