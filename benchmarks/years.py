"""What years of nights cost: python benchmarks/years.py [NIGHTS ...]

A generated yard of 300 items a night. Its history is read as one delivery, and then entered as if
each night had placed and issued its items. The tables of a night are repeated for the earlier ones
with every figure disturbed, so that they compress no better than real ones.
"""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from itertools import count, cycle
from pathlib import Path

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from yardload.api import Planner
from yardload.tasks.night.upgrade import republish
from yardload.tasks.warehouse.backups import back_up
from yardload.tasks.warehouse.database import open_warehouse, sandbox
from yardload.tasks.warehouse.tables import NIGHT_TABLES
from yardload.tasks.yard import Yard

TONIGHT = date(2026, 3, 2)
ITEMS_A_NIGHT, SHOPS, REPEATS = 300, 10, 5

AS_IF_PLACED = """
    insert into allocations by name
    select
        release_date as run_date, family, project_id, item_id, partner_id, work, start_date,
        due_date, urgency, 'optimizer' as decided_by, partner_id as engine_partner_id,
        false as is_pinned, issued_at, 1 as fit_group, spec_digest
    from jobs
    order by release_date;

    insert into decisions by name
    select
        dense_rank() over (order by run_date) as change_id, run_date, family, 'planner' as who,
        issued_at as "when", 'issue' as action, project_id, item_id, partner_id as "from",
        partner_id as "to", '' as reason
    from allocations;

    insert into order_changes by name
    select
        run_date, family, "to" as partner_id, project_id, item_id, 'new' as change, [] as changes,
        "when" as issued_at, change_id
    from decisions;

    update work_rates set run_date = start_date;
"""


def write_items(inbox: Path, name: str, days: range, *, placed: bool) -> None:
    """The items released on these days from tonight and, if they are placed, their shipping."""
    random = np.random.default_rng(len(days))
    released = np.datetime64(TONIGHT) + np.repeat(days, ITEMS_A_NIGHT)
    items = pl.DataFrame(
        {
            "item_id": [f"{name}-{number:06}" for number in range(len(released))],
            "work": random.lognormal(0, 0.8, len(released)).round(3),
            "release_date": released,
            "start_date": released,
            "due_date": released + random.integers(15, 25, len(released)),
        }
    )
    if placed:
        items = items.with_columns(partner_id=random.integers(0, SHOPS, items.height).astype(str))
        shipped = released + random.integers(10, 28, items.height)
        reports = items.select("item_id", report_date=shipped, stage=pl.lit("shipped"))
        reports.write_parquet(inbox / f"progress_{name}.parquet")
    items.write_parquet(inbox / f"items_{name}.parquet")


def write_progress(inbox: Path, day: int) -> None:
    """The shops begin the items of the night before."""
    begun = pl.DataFrame({"item_id": [f"new{day - 1}-{number:06}" for number in range(100, 200)]})
    reports = begun.with_columns(report_date=TONIGHT + timedelta(day), stage=pl.lit("cut"))
    if day > 1:
        reports.write_parquet(inbox / f"progress_{day}.parquet")


def repeat_the_night(db: DuckDBPyConnection, nights: int) -> None:
    db.execute("select setseed(0.5)")
    for table in {"runs", *NIGHT_TABLES} - {"work_rates"}:
        changes = []
        for name, kind, *_ in db.execute(f"describe {table}").fetchall():
            if kind == "DATE":
                changes.append(f"{name} - back::integer as {name}")
            elif kind == "DOUBLE":
                changes.append(f"{name} * (0.5 + random()) as {name}")
        db.execute(f"""
            insert into {table}
            select night.* replace ({", ".join(changes)})
            from {table} as night, range(1, {nights}) as nights (back)
            order by back desc
        """)


def yard_with_history(root: Path, nights: int) -> Planner:
    inbox = root / "inbox"
    inbox.mkdir()
    (root / "yardload.toml").write_text("inputs.settle_seconds = 0\n")
    shops = "".join(f"{shop},spool,50\n" for shop in range(SHOPS))
    (inbox / "partners.csv").write_text(f"partner_id,family,capacity_per_day\n{shops}")
    write_items(inbox, "old", range(-nights, 0), placed=True)
    planner = Planner(root, write_files=False)
    planner.run(TONIGHT)
    with open_warehouse(Yard.open(root), "a benchmark") as db:
        db.execute(AS_IF_PLACED)
        repeat_the_night(db, nights)
    republish(Yard.open(root))
    return planner


def report(what: str, work: Callable[[], object]) -> None:
    seconds = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - began)
    print(f"  {what:34} {statistics.median(seconds):5.2f} s", flush=True)


def measure(planner: Planner) -> None:
    yard, days, pinning = Yard.open(planner.root), count(1), cycle((planner.pin, planner.unpin))

    def next_night() -> None:
        day = next(days)
        write_items(yard.inbox, f"new{day}", range(day, day + 1), placed=False)
        write_progress(yard.inbox, day)
        planner.run(TONIGHT + timedelta(day))

    report("a night", next_night)
    report("search", lambda: planner.search("old-0001"))
    report("an item's story", lambda: planner.story("old-000123"))
    report("preview an earlier night's item", lambda: planner.preview("new1-000001"))
    report("save one change, and publish it", lambda: next(pinning)("new1-000001"))
    report("copy the warehouse for a what-if", lambda: sandbox(yard, "a benchmark").close())
    report("back up", lambda: back_up(yard).unlink())
    print(f"  results.duckdb is {yard.results.stat().st_size / 1e6:.0f} MB")


def main(histories: list[int]) -> None:
    print(f"Median of {REPEATS} on {os.cpu_count()} cores")
    for nights in histories:
        with tempfile.TemporaryDirectory() as folder:
            print(f"{nights:,} nights")
            measure(yard_with_history(Path(folder), nights))


if __name__ == "__main__":
    main([int(nights) for nights in sys.argv[1:]] or [200, 1095])
