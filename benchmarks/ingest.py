"""How long reading the inbox takes, on generated files: python benchmarks/ingest.py"""

import random
import resource
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path

import polars as pl

from yardload.tasks.ingest.inbox import ingest
from yardload.tasks.ingest.known import inputs_as_of
from yardload.tasks.settings import Settings
from yardload.tasks.warehouse.database import empty_warehouse
from yardload.tasks.warehouse.night import Night

NIGHT = date(2026, 3, 2)
SETTINGS = Settings.model_validate({"inputs": {"settle_seconds": 0}})


def items(count: int, first: int = 0) -> pl.DataFrame:
    chance = random.Random(first)
    return pl.DataFrame(
        {
            "item_id": f"SP{number:07}",
            "project_id": chance.choice(("H1", "H2", "H3")),
            "material": chance.choice(("CS", "A106-B", "TP316L", "CN")),
            "size": chance.choice((0.75, 1, 1.5, 2, 4, 8)),
            "schedule": chance.choice(("S-40", "S-80", "S-10S", "T-6.35")),
            "joint_count": chance.randrange(12),
            "weight_kg": round(chance.lognormvariate(3, 1), 3),
            "length_mm": chance.randrange(200, 6000),
            "urgency": chance.choice(("normal", "normal", "urgent")),
            "release_date": NIGHT - timedelta(chance.randrange(300)),
            "due_date": NIGHT + timedelta(chance.randrange(5, 40)),
        }
        for number in range(first, first + count)
    )


def write_nightly_files(inbox: Path) -> None:
    for night in range(365):
        released = items(300, first=300 * night)
        released.write_csv(inbox / f"items_{night}.csv")
        shipped = released.select("item_id", report_date="due_date", stage=pl.lit("shipped"))
        shipped.write_csv(inbox / f"progress_{night}.csv")


def write_drawings(inbox: Path) -> None:
    """Each has 60 parts and 60 welds, every twentieth made in the field."""
    for number in range(1000):
        lines = ["UNITS-BORE INCH", "UNITS-CO-ORDS MM", f"PIPELINE-REFERENCE L{number}"]
        for part in range(60):
            start, end = (f"  END-POINT {number}.5 {500 * n} 120.25 4 BW" for n in (part, part + 1))
            filler = [f"    ITEM-ATTRIBUTE{n} none" for n in range(4)]
            lines += ["PIPE", start, end, "    ITEM-CODE P4", f"    UCI {number}-{part}", *filler]
            lines += ["WELD", end, end, f"    SKEY {'WW' if part % 20 else 'WS'}", *filler]
        lines += ["MATERIALS", "ITEM-CODE P4", "    DESCRIPTION PIPE, A106-B, SCH 40", ""]
        (inbox / f"L{number}.pcf").write_text("\n".join(lines))


CASES: dict[str, Callable[[Path], object]] = {
    "20,000 items, CSV": lambda inbox: items(20_000).write_csv(inbox / "items.csv"),
    "20,000 items, XLSX": lambda inbox: items(20_000).write_excel(inbox / "items.xlsx"),
    "1,000 PCF files": write_drawings,
    "a year of nightly files (730)": write_nightly_files,
    "100,000 items, CSV": lambda inbox: items(100_000).write_csv(inbox / "items.csv"),
    "200,000 items, CSV": lambda inbox: items(200_000).write_csv(inbox / "items.csv"),
}


def seconds(step: Callable[..., object], *arguments: object) -> float:
    """Processor time of all threads, which other work on the machine disturbs less than a clock."""
    start = time.process_time()
    step(*arguments)
    return time.process_time() - start


def main() -> None:
    print("| Inbox | First night, s | Unchanged, s | Revealing a night, s |")
    print("| --- | --- | --- | --- |")
    for name, write in CASES.items():
        with tempfile.TemporaryDirectory() as folder, empty_warehouse() as db:
            inbox = Path(folder)
            (inbox / "partners.csv").write_text("partner_id,family,capacity_per_day\nA,spool,90\n")
            write(inbox)
            first, again = (seconds(ingest, db, inbox, SETTINGS, NIGHT) for _ in range(2))
            as_of = min(seconds(inputs_as_of, Night(db, NIGHT, Settings())) for _ in range(3))
            print(f"| {name} | {first:.1f} | {again:.2f} | {as_of:.2f} |", flush=True)
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
