"""A yard with weeks of history. All of it is generated from a seed; only its shape is real:
heavy-tailed work, specialised shops, and work shared out by feel. Most of it is on time, but one
shop overstates its capacity, one has stalled and one is about to close for a week. A few
spools lack material, and a ship is to come whose duplex pipe is more than the shops can make."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import Any

import polars as pl

from yardload.tasks.demo.blocks import need_dates, shortages
from yardload.tasks.demo.painting import add_painting
from yardload.tasks.demo.shops import SHOPS, Shop
from yardload.tasks.demo.workdays import COUNTRY, Workdays
from yardload.tasks.errors import UsageError
from yardload.tasks.yard import SETTINGS_FILE

Row = dict[str, Any]

NIGHT_FILE = ".demo-night"
MEAN_LOAD = 0.7
WORKED_SHARE = 6 / 7
STALL_SLOWNESS = 3
PACKAGES_A_DAY = 6  # of a project
MATERIALS = {"CS": 62, "SS": 21, "LTCS": 11, "DSS": 3, "CN": 3}
NEXT_SHIP = "H2403"
NEXT_SHIP_MATERIALS = {"DSS": 60, "SS": 20, "CS": 20}
NEXT_SHIP_DAYS = range(21, 46)  # from the night, on which it is released, a block a day
SIZES = {0.75: 12, 1: 16, 1.5: 12, 2: 20, 3: 12, 4: 10, 6: 8, 8: 4, 12: 3, 16: 1.5, 24: 0.8}
GROUPS = {"SUPPORT": 45, "HANDRAIL": 20, "SEAT": 15, "LADDER": 12, "PLATFORM": 8}
CYCLES = {(14, 24): 80, (9, 13): 13, (5, 8): 7}  # in working days: normal, quasi-urgent, urgent
STAGES = {"cut": 0.1, "fitted": 0.3, "welded": 0.6, "shipped": 1.0}  # of the days taken
SETTINGS = f"""\
# A generated yard. `yardload init` writes a file that explains every setting.
[calendar]
working_week = ["mon", "tue", "wed", "thu", "fri", "sat"]
holidays = "{COUNTRY}"

[capacity]
fast_above = 1.7 # this yard's due dates leave an ordinary shop a quarter of the time to spare
"""
PAINTING = "\n[painting]\nenabled = true\n"


@dataclass(frozen=True)
class Size:
    history_days: int = 42
    spools: int = 130  # a night
    steel: int = 30
    is_painted: bool = False
    block_spools: int = 0  # of the next ship; with any, there are need dates and a shortage too


DEMO_SIZE = Size(is_painted=True, block_spools=60)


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
    workdays = Workdays(night - timedelta(size.history_days), night)
    for days_ago in range(size.history_days, -1, -1):
        for family, count in (("spool", size.spools), ("steel", size.steel)):
            for _ in range(count):
                number = len(tables["items"]) + 1
                item = _item(random, family, number, night - timedelta(days_ago), workdays)
                tables["items"].append(item)
                if days_ago:
                    shop = _by_feel(random, item)
                    item["partner_id"] = shop.partner_id
                    # The items of a package went to the same few shops.
                    item["package_id"] = _package(item["due_date"], SHOPS.index(shop))
    tables["partners"] = list(_partners(tables["items"], size))
    for shop in SHOPS:
        held = [item for item in tables["items"] if item.get("partner_id") == shop.partner_id]
        for item, begun in _queued(held, shop, workdays, night):
            for kind, row in _reports(random, item, begun, shop, workdays, night):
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
    closure = {"day": workdays.after(night, 4), "to_day": workdays.after(night, 9)}
    tables["calendar"] = [{"partner_id": "F"} | closure | {"capacity_factor": 0}]
    if size.is_painted:
        add_painting(tables, random, workdays, night, _worked_days(size) * MEAN_LOAD)
    if size.block_spools:
        items, progress = tables["items"], tables.get("progress", [])
        tables["shortages"] = shortages(items, progress, workdays, night)
        items += list(_next_ship(random, len(items), size.block_spools, night, workdays))
        tables["packages"] = need_dates(items, random, workdays, night)
    return tables


def _next_ship(
    random: Random, last_number: int, spools: int, night: date, workdays: Workdays
) -> Iterator[Row]:
    for block, days in enumerate(NEXT_SHIP_DAYS):
        for spool in range(1, spools + 1):
            number, released = last_number + block * spools + spool, night + timedelta(days)
            item = _item(random, "spool", number, released, workdays, NEXT_SHIP_MATERIALS)
            item |= {"project_id": NEXT_SHIP, "package_id": f"E{101 + block}"}
            yield item | {"needs_painting": False}


def _item(
    random: Random,
    family: str,
    number: int,
    released: date,
    workdays: Workdays,
    materials: dict[str, int] = MATERIALS,
) -> Row:
    def pick(weights: dict[Any, Any]) -> Any:
        return random.choices(list(weights), list(weights.values()))[0]

    start = workdays.after(released, random.randint(0, 3))
    due = workdays.after(start, random.randint(*pick(CYCLES)))
    item: Row = {
        "project_id": pick({"H2401": 3, "H2402": 2}),
        "item_id": f"{family[:2].upper()}-{number:05}",
        "family": family,
        "release_date": released,
        "start_date": start,
        "due_date": due,
        "package_id": _package(due, number),
    }
    if family == "steel":
        weight = round(min(random.lognormvariate(4, 1), 1500), 1)
        return item | {"material_group": pick(GROUPS), "weight_kg": weight}
    material, size = pick(materials), pick(SIZES)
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


def _package(due: date, number: int) -> str:
    return f"B{due:%j}-{number % PACKAGES_A_DAY + 1}"


def _by_feel(random: Random, item: Row) -> Shop:
    able = [
        shop
        for shop in SHOPS
        if item.get("material", item.get("material_group")) in shop.makes
        and item.get("size", 0) <= (shop.max_size or math.inf)
        and (shop.paints or not item.get("needs_painting"))
    ]
    return random.choices(able, [shop.size * shop.favour for shop in able])[0]


def _queued(
    items: list[Row], shop: Shop, workdays: Workdays, night: date
) -> Iterator[tuple[Row, int]]:
    """Each item that a shop was given, and the workday on which it gets round to it."""
    pace = shop.keeps_up * sum(map(_rough_work, items)) / max(workdays.number(night), 1)
    free_on = 0.0
    for item in sorted(items, key=lambda item: item["start_date"]):
        begun = max(free_on, workdays.number(item["start_date"]))
        free_on = begun + _rough_work(item) / pace
        yield item, int(begun)


def _reports(
    random: Random, item: Row, begun: int, shop: Shop, workdays: Workdays, night: date
) -> Iterator[tuple[str, Row]]:
    key = {"project_id": item["project_id"], "item_id": item["item_id"]}
    planned = workdays.between(item["start_date"], item["due_date"])
    taken = planned * shop.slowness * random.lognormvariate(0, 0.12)
    stalled_on = workdays.number(night) - shop.stalled_days
    for stage, share in STAGES.items():
        reached = begun + round(taken * share)
        if shop.stalled_days and reached >= stalled_on:
            reached = stalled_on + int(STALL_SLOWNESS * (reached - stalled_on + random.random()))
        happened = workdays.day(reached)
        reported = happened + timedelta(random.choice((0, 0, 1, 1, shop.slowest_report)))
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
