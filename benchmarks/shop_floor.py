"""Six generated pipe shops that queue, misjudge themselves and break down. A model, not a yard.

A shop is a few welding benches. A spool waits for its material, takes one bench until it is
welded, is inspected, and leaves on the next working day. Day 0 is a Monday; Sundays are off.
"""

from dataclasses import dataclass, field

import numpy as np

MATERIALS = {"CS": 0.65, "SS": 0.25, "CN": 0.1}
LEAD_DAYS = {"normal": (16, 24), "urgent": (9, 13)}
URGENT_SHARE, SPOOLS_A_DAY, LOAD = 0.1, 40, 0.9
TRUCK_DAYS = 2  # to take a spool's material to another shop


@dataclass(frozen=True)
class Shop:
    name: str
    benches: int
    materials: tuple[str, ...]
    claims: float = 1.0  # its declared capacity over its true one
    lag: int = 1  # days until it reports
    is_weekly: bool = False  # it reports shipments only, on Mondays
    is_down: range = range(0)  # days on which one bench works


SHOPS = (
    Shop("A", 8, ("CS", "SS")),
    Shop("B", 5, ("CS", "SS", "CN"), claims=1.4, lag=2),
    Shop("C", 6, ("CS",), is_down=range(30, 42)),
    Shop("D", 4, ("CS", "SS", "CN"), claims=0.75),
    Shop("E", 4, ("CS", "SS"), claims=1.15, is_weekly=True),
    Shop("F", 3, ("SS", "CN"), lag=3),
)


@dataclass
class Spool:
    name: str
    material: str
    urgency: str
    work: float
    released: int
    due: int
    # What no planner is told.
    effort: float
    ready: int
    inspection_days: int
    shop: Shop | None = None
    events: dict[str, int] = field(default_factory=dict)  # the day of each stage


class ShopFloor:
    def __init__(self, nights: int, seed: int) -> None:
        random = np.random.default_rng(seed)
        self.day, self.moves = 0, 0
        # Blocks come in bursts, so some weeks bring more than the shops can make.
        weeks = np.repeat(random.uniform(0.7, 1.3, nights), 7)[:nights]
        days = [day for day in range(nights) if _is_worked(day)]
        released = np.repeat(days, random.poisson(SPOOLS_A_DAY * weeks[days]))
        self.spools = [_spool(random, n, int(day)) for n, day in enumerate(released)]
        benches = sum(shop.benches for shop in SHOPS)
        self.bench_work = sum(spool.work for spool in self.spools) / len(days) / benches / LOAD

    def capacity(self, shop: Shop) -> float:
        return shop.benches * self.bench_work

    def declared(self, shop: Shop) -> float:
        return round(self.capacity(shop) * shop.claims, 2)

    def released(self) -> list[Spool]:
        return [spool for spool in self.spools if spool.released == self.day]

    def give(self, spool: Spool, shop: Shop) -> None:
        """A shop does not hand over what it has in fact begun."""
        if spool.shop == shop or spool.events:
            return
        if spool.shop:
            self.moves += 1
            spool.ready = max(spool.ready, self.day + TRUCK_DAYS)
        spool.shop = shop

    def reports(self, spool: Spool) -> list[tuple[str, int, int]]:
        """Each stage that the spool's shop reports, its day, and the night that it is known on."""
        told = [(stage, day, day + spool.shop.lag) for stage, day in spool.events.items()]
        if spool.events and spool.shop.is_weekly:
            return [(stage, day, on + -on % 7) for stage, day, on in told if stage == "shipped"]
        return told

    def work(self) -> None:
        """One day. Each shop goes on with what it has begun, then takes the earliest due."""
        for shop in SHOPS if _is_worked(self.day) else ():
            free = [self.bench_work] * (1 if self.day in shop.is_down else shop.benches)
            queue = [
                spool
                for spool in self.spools
                if spool.shop is shop and spool.effort > 0 and spool.ready <= self.day
            ]
            for spool in sorted(queue, key=lambda spool: (not spool.events, spool.due)):
                bench = int(np.argmax(free))
                if not (done := min(free[bench], spool.effort)):
                    break
                free[bench] -= done
                spool.effort -= done
                spool.events.setdefault("started", self.day)
                if not spool.effort:
                    leaves = self.day + spool.inspection_days
                    spool.events |= {"welded": self.day, "shipped": leaves + (leaves % 7 == 6)}
        self.day += 1

    def days_late(self, released_from: int) -> np.ndarray:
        """Of each spool, once the shops have finished."""
        if any(spool.shop is None for spool in self.spools):
            raise ValueError("Some spools were given to no shop.")
        while any(spool.effort for spool in self.spools):
            self.work()
        judged = [spool for spool in self.spools if spool.released >= released_from]
        return np.array([max(spool.events["shipped"] - spool.due, 0) for spool in judged])


def _is_worked(day: int) -> bool:
    return day % 7 != 6


def _spool(random: np.random.Generator, number: int, day: int) -> Spool:
    is_urgent = random.random() < URGENT_SHARE
    urgency, haste = ("urgent", 0.5) if is_urgent else ("normal", 1)
    work = round(
        0.08 * random.choice((2, 2, 3, 4, 4, 6, 8, 12)) * min(random.geometric(0.35), 6), 2
    )
    return Spool(
        name=f"SP{number:05}",
        material=str(random.choice(list(MATERIALS), p=list(MATERIALS.values()))),
        urgency=urgency,
        work=work,
        released=day,
        due=day + int(random.integers(*LEAD_DAYS[urgency])),
        effort=work * random.gamma(16, 1 / 16),
        ready=day + round(haste * random.gamma(8, 0.5)),
        inspection_days=1 + round(haste * random.gamma(6, 0.8)),
    )
