"""How long publishing takes with years of nights: python benchmarks/publish.py [NIGHTS]

One night of the demo yard is run. Its rows are then repeated for the earlier nights, at 300 items
a night and with every figure disturbed, so that they compress no better than real ones.
"""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path

from duckdb import DuckDBPyConnection

from yardload.api import ItemRef, Planner
from yardload.tasks.demo.generate import demo_yard
from yardload.tasks.night.live import run_night
from yardload.tasks.night.upgrade import republish
from yardload.tasks.publish.results import open_results
from yardload.tasks.warehouse.backups import back_up
from yardload.tasks.warehouse.database import open_warehouse, sandbox
from yardload.tasks.warehouse.tables import NIGHT_TABLES
from yardload.tasks.yard import Yard

ITEMS_A_NIGHT = 300
REPEATS = 5


def add_earlier_nights(db: DuckDBPyConnection, nights: int) -> None:
    db.execute("select setseed(0.5)")
    for table in ("runs", "allocations", *NIGHT_TABLES):
        changes = []
        for name, kind, *_ in db.execute(f"describe {table}").fetchall():
            if kind == "DATE":
                changes.append(f"{name} - back::integer as {name}")
            elif kind == "DOUBLE":
                changes.append(f"{name} * (0.5 + random()) as {name}")
            elif name in ("item_id", "run_id"):
                changes.append(f"concat_ws('-', {name}, back, number) as {name}")
        most = f"limit {ITEMS_A_NIGHT}" if table in ("allocations", "work_rates") else ""
        db.execute(f"""
            insert into {table}
            select night.* exclude (copy, number) replace ({", ".join(changes)})
            from (
                select *, row_number() over () as number
                from {table}, range({ITEMS_A_NIGHT if most else 1}) as copies (copy)
                order by copy {most}
            ) as night, range(1, {nights}) as nights (back)
            order by back desc
        """)


def report(what: str, work: Callable[[], object]) -> None:
    seconds = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - began)
    print(f"  {what:34} {statistics.median(seconds):5.2f} s")


def measure(yard: Yard) -> None:
    def pin_or_unpin() -> None:
        with open_results(yard) as db:
            [(project_id, item_id, is_pinned)] = db.execute(
                "select project_id, item_id, is_pinned from allocations"
                " order by run_date desc, project_id, item_id limit 1"
            ).fetchall()
        planner = Planner(yard.root, write_files=False)
        (planner.unpin if is_pinned else planner.pin)(ItemRef(item_id, project_id))

    report("publish everything afresh", lambda: republish(yard))
    report("save one change, and publish it", pin_or_unpin)
    report("copy the warehouse for a what-if", lambda: sandbox(yard, "a benchmark").close())
    report("back up", lambda: back_up(yard).unlink())
    print(f"  results.duckdb is {yard.results.stat().st_size / 1e6:.0f} MB")


def main(nights: int) -> None:
    print(f"Median of {REPEATS} on {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder:
        night = demo_yard(Path(folder), date(2026, 3, 2), seed=1)
        yard = Yard.open(folder)
        run_night(yard, night)
        print("1 night")
        measure(yard)
        with open_warehouse(yard, "a benchmark") as db:
            add_earlier_nights(db, nights)
        print(f"{nights:,} nights")
        measure(yard)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1095)
