"""A yard with weeks of history. All of it is generated from a seed; only its shape is real:
heavy-tailed work, specialised shops, late work, and work shared out by feel. One shop overstates
its capacity, and one has stalled."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import Any

import polars as pl

from yardload.tasks.demo.painting import add_painting
from yardload.tasks.demo.shops import SHOPS, Shop
from yardload.tasks.errors import UsageError
from yardload.tasks.yard import SETTINGS_FILE

Row = dict[str, Any]

NIGHT_FILE = ".demo-night"
MEAN_LOAD = 0.7
WORKED_SHARE = 6 / 7
STALL_SLOWNESS = 5
PACKAGES_A_DAY = 4  # of a project
MATERIALS = {"CS": 62, "SS": 21, "LTCS": 11, "DSS": 3, "CN": 3}
SIZES = {0.75: 12, 1: 16, 1.5: 12, 2: 20, 3: 12, 4: 10, 6: 8, 8: 4, 12: 3, 16: 1.5, 24: 0.8}
GROUPS = {"SUPPORT": 45, "HANDRAIL": 20, "SEAT": 15, "LADDER": 12, "PLATFORM": 8}
CYCLES = {(16, 28): 80, (10, 15): 13, (5, 9): 7}  # normal, quasi-urgent, urgent
STAGES = {"cut": 0.1, "fitted": 0.3, "welded": 0.6, "shipped": 1.0}  # of the days taken
SETTINGS = """\
# A generated yard. `yardload init` writes a file that explains every setting.
[calendar]
working_week = ["mon", "tue", "wed", "thu", "fri", "sat"]
holidays = "KR"
"""
PAINTING = "\n[painting]\nenabled = true\n"


@dataclass(frozen=True)
class Size:
    history_days: int = 42
    spools: int = 130  # a night
    steel: int = 30
    is_painted: bool = False


DEMO_SIZE = Size(is_painted=True)


def demo_yard(root: Path, night: date, seed: int = 1, size: Size = DEMO_SIZE) -> date:
    """Make the demo yard, unless it is there already. Returns the night that it was made for."""
    marker = root / NIGHT_FILE
    if marker.exists():
        return date.fromisoformat(marker.read_text(encoding="ascii"))
    if root.exists() and (not root.is_dir() or any(root.iterdir())):
        raise UsageError(f"{root} is in use already. Name a new or empty folder for the demo.")
    (root / "inbox").mkdir(parents=True)
    for kind, rows in _tables(Random(seed), night, size).items():
        pl.DataFrame(rows, infer_schema_length=None).write_csv(root / "inbox" / f"{kind}.csv")
    (root / SETTINGS_FILE).write_text(SETTINGS + PAINTING * size.is_painted, encoding="utf-8")
    marker.write_text(night.isoformat(), encoding="ascii")
    return night


def _tables(random: Random, night: date, size: Size) -> dict[str, list[Row]]:
    tables: dict[str, list[Row]] = defaultdict(list)
    for days_ago in range(size.history_days, -1, -1):
        for family, count in (("spool", size.spools), ("steel", size.steel)):
            for _ in range(count):
                number = len(tables["items"]) + 1
                item = _item(random, family, number, night - timedelta(days_ago))
                tables["items"].append(item)
                if days_ago:
                    item["partner_id"] = _by_feel(random, item).partner_id
    tables["partners"] = list(_partners(tables["items"], size))
    for shop, partner in zip(SHOPS, tables["partners"], strict=True):
        held = [item for item in tables["items"] if item.get("partner_id") == shop.partner_id]
        pace = shop.true_share * partner["capacity_per_day"] * WORKED_SHARE
        for item, begun in _queued(held, pace):
            for kind, row in _reports(random, item, begun, shop, night):
                tables[kind].append(row)
    tables["capabilities"] = [
        {
            "partner_id": shop.partner_id,
            "material" if shop.family == "spool" else "material_group": made,
            "max_size": shop.max_size,
        }
        for shop in SHOPS
        for made in shop.makes
    ]
    closure = {"day": night + timedelta(9), "to_day": night + timedelta(11), "capacity_factor": 0}
    tables["calendar"] = [{"partner_id": "F"} | closure]
    if size.is_painted:
        add_painting(tables, random, night, _worked_days(size) * MEAN_LOAD)
    return tables


def _item(random: Random, family: str, number: int, released: date) -> Row:
    def pick(weights: dict[Any, Any]) -> Any:
        return random.choices(list(weights), list(weights.values()))[0]

    start = released + timedelta(random.randint(0, 3))
    due = start + timedelta(random.randint(*pick(CYCLES)))
    item: Row = {
        "project_id": pick({"H2401": 3, "H2402": 2}),
        "item_id": f"{family[:2].upper()}-{number:05}",
        "family": family,
        "release_date": released,
        "start_date": start,
        "due_date": due,
        "package_id": f"B{due:%j}-{number % PACKAGES_A_DAY + 1}",
    }
    if family == "steel":
        weight = round(min(random.lognormvariate(4, 1), 1500), 1)
        return item | {"material_group": pick(GROUPS), "weight_kg": weight}
    material, size = pick(MATERIALS), pick(SIZES)
    size = min(size, 12) if material == "CN" else size
    length = random.randint(400, 6000)
    return item | {
        "material": material,
        "size": size,
        "schedule": "S-40" if material in ("CS", "LTCS") else "S-10S",
        "joint_count": round(random.lognormvariate(1.3, 0.6)),
        "length_mm": length,
        "weight_kg": round(size**1.4 * length / 450, 1),
        "needs_painting": material == "CS" and random.random() < 0.1,
    }


def _by_feel(random: Random, item: Row) -> Shop:
    able = [
        shop
        for shop in SHOPS
        if item.get("material", item.get("material_group")) in shop.makes
        and item.get("size", 0) <= (shop.max_size or math.inf)
        and (shop.paints or not item.get("needs_painting"))
    ]
    return random.choices(able, [shop.size * shop.favour for shop in able])[0]


def _queued(items: list[Row], pace: float) -> Iterator[tuple[Row, date]]:
    """Each item, and the day on which a shop of this pace gets round to it."""
    free_on = 0.0
    for item in sorted(items, key=lambda item: item["start_date"]):
        begun = max(free_on, item["start_date"].toordinal())
        free_on = begun + _rough_work(item) / pace
        yield item, date.fromordinal(int(begun))


def _reports(
    random: Random, item: Row, begun: date, shop: Shop, night: date
) -> Iterator[tuple[str, Row]]:
    key = {"project_id": item["project_id"], "item_id": item["item_id"]}
    planned = (item["due_date"] - item["start_date"]).days
    taken = planned * shop.slowness * random.lognormvariate(0, 0.15)
    stalled_on = night - timedelta(shop.stalled_days)
    for stage, share in STAGES.items():
        happened = begun + timedelta(round(taken * share))
        if shop.stalled_days and happened >= stalled_on:
            days = (happened - stalled_on).days + random.random()
            happened = stalled_on + timedelta(int(STALL_SLOWNESS * days))
        reported = happened + timedelta(random.choice((0, 0, 1, 1, 3 if shop.slowness > 1 else 1)))
        if reported > night:
            return
        yield "progress", key | {"stage": stage, "event_date": happened, "report_date": reported}
    yield "quality", key | {"inspection_date": reported, "passed": random.random() < shop.pass_rate}


def _partners(items: list[Row], size: Size) -> Iterator[Row]:
    """Shops sized so that each family runs near MEAN_LOAD, working six days in seven."""
    worked_days = _worked_days(size)
    for shop in SHOPS:
        work = sum(_rough_work(item) for item in items if item["family"] == shop.family)
        share = shop.size / sum(other.size for other in SHOPS if other.family == shop.family)
        yield {
            "partner_id": shop.partner_id,
            "name": shop.name,
            "family": shop.family,
            "capacity_per_day": round(max(share * work / worked_days / MEAN_LOAD, 0.1), 1),
            "paints": shop.paints,
        }


def _worked_days(size: Size) -> float:
    return max(size.history_days + 1, 20) * WORKED_SHARE  # an item itself lasts about 20 days


def _rough_work(item: Row) -> float:
    if item["family"] == "steel":
        return float(item["weight_kg"])
    diameter_m = 0.0254 * item["size"] + 0.011
    return float(math.pi * diameter_m * max(item["joint_count"], 1) * max(item["size"] / 14, 1))
