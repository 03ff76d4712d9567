"""Yardload runs generated shops, beside two simple rules: python benchmarks/closed_loop.py [SEED…]

Each night it is told the releases and what the shops report, and the shops follow its
allocations. It has its default settings, and nobody acts on its warnings or applies a rescue.
"""

import sys
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl
from shop_floor import SHOPS, ShopFloor, Spool

from yardload.api import Planner

NIGHTS, JUDGED_FROM = 63, 14  # the first two weeks fill the shops
MONDAY = date(2026, 1, 5)
SETTINGS = """\
inputs.settle_seconds = 0
calendar.working_week = ["mon", "tue", "wed", "thu", "fri", "sat"]
"""

Rule = Callable[[ShopFloor], None]


def by_declared_share(floor: ShopFloor) -> None:
    """Every shop gets work in proportion to its declared capacity."""
    _level(floor, counts=lambda spool: True)


def by_shortest_queue(floor: ShopFloor) -> None:
    """The shop with the fewest days of work not yet reported finished, as it declares them."""

    def is_unfinished(spool: Spool) -> bool:
        return not any(
            stage != "started" and on <= floor.day for stage, _, on in floor.reports(spool)
        )

    _level(floor, counts=is_unfinished)


def _level(floor: ShopFloor, counts: Callable[[Spool], bool]) -> None:
    held = dict.fromkeys(SHOPS, 0.0)
    for spool in floor.spools:
        if spool.shop and counts(spool):
            held[spool.shop] += spool.work
    for spool in sorted(floor.released(), key=lambda spool: -spool.work):
        able = [shop for shop in SHOPS if spool.material in shop.materials]
        shop = min(able, key=lambda shop: (held[shop] + spool.work) / floor.declared(shop))
        held[shop] += spool.work
        floor.give(spool, shop)


class Yardload:
    """The product as a rule: files go into an inbox, and a real night runs."""

    def __init__(self, root: Path, floor: ShopFloor) -> None:
        self.inbox = root / "inbox"
        self.inbox.mkdir()
        (root / "yardload.toml").write_text(SETTINGS, encoding="utf-8")
        partners = [(shop.name, "spool", floor.declared(shop)) for shop in SHOPS]
        self._send("partners", "partner_id family capacity_per_day", partners)
        skills = [(shop.name, material) for shop in SHOPS for material in shop.materials]
        self._send("capabilities", "partner_id material", skills)
        self.planner = Planner(root)

    def __call__(self, floor: ShopFloor) -> None:
        night = _date(floor.day)
        items = [
            (spool.name, spool.material, spool.urgency, spool.work, night, night, _date(spool.due))
            for spool in floor.released()
        ]
        columns = "item_id material urgency work release_date start_date due_date"
        self._send(f"items_{night}", columns, items)
        progress = [
            (spool.name, stage, _date(day), night)
            for spool in floor.spools
            for stage, day, known_on in floor.reports(spool)
            if known_on == floor.day
        ]
        self._send(f"progress_{night}", "item_id stage event_date report_date", progress)
        self.planner.run(night)
        plan = dict(self.planner.query("select item_id, partner_id from allocations").iter_rows())
        shops = {shop.name: shop for shop in SHOPS}
        for spool in floor.spools:
            if spool.name in plan:
                floor.give(spool, shops[plan[spool.name]])

    def describe(self, floor: ShopFloor) -> None:
        """Print what it made of the shops, beside the truth."""
        learnt = self.planner.query(
            """
            select arg_max(measured_capacity, run_date),
                min(run_date) filter (where stalled_since is not null), count(stalled_since)
            from partner_capacities group by partner_id order by partner_id
            """
        )
        for shop, (measured, warned, nights) in zip(SHOPS, learnt.iter_rows(), strict=True):
            down = f", down from day {shop.is_down.start}" if shop.is_down else ""
            stall = f", {nights} nights stalled from {(warned - MONDAY).days}" if warned else ""
            print(
                f"  {shop.name}: makes {floor.capacity(shop):.1f} a day{down}; "
                f"declared {floor.declared(shop):.1f}, measured {measured:.1f}{stall}"
            )

    def _send(self, name: str, columns: str, rows: list[tuple]) -> None:
        if rows:
            pl.DataFrame(rows, columns.split(), orient="row").write_csv(self.inbox / f"{name}.csv")


def _date(day: int) -> date:
    return MONDAY + timedelta(day)


def play(floor: ShopFloor, rule: Rule) -> np.ndarray:
    for _ in range(NIGHTS):
        rule(floor)
        floor.work()
    return floor.days_late(JUDGED_FROM)


def main(seeds: list[int]) -> None:
    rules = {"by declared share": by_declared_share, "shortest queue": by_shortest_queue}
    late = {name: [play(ShopFloor(NIGHTS, s), rule) for s in seeds] for name, rule in rules.items()}
    for seed in seeds:
        with TemporaryDirectory() as folder:
            floor = ShopFloor(NIGHTS, seed)
            yardload = Yardload(Path(folder), floor)
            late.setdefault("Yardload", []).append(play(floor, yardload))
            print(f"Seed {seed}: {len(floor.spools)} generated spools in {NIGHTS} nights")
            yardload.describe(floor)
    for name, runs in late.items():
        days = np.concatenate(runs)
        print(f"{name:18} {(days > 0).mean():6.1%} of {len(days)} late, {days.sum():5} days in all")


if __name__ == "__main__":
    main([int(seed) for seed in sys.argv[1:]] or [1])
