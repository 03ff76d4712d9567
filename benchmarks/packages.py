"""How long the proposed moves and a remedy take: python benchmarks/packages.py [ITEMS...]

The generated yard's items are all open and placed, in packages, at shops that are loaded unevenly.
A third are painted. The figures are processor seconds of a new process, after its imports.
"""

import resource
import subprocess
import sys
import time
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from yardload.api import Planner

NIGHT = date(2026, 3, 2)
SHOPS, PAINTERS, DAYS = 11, 3, 30
PACKAGE_ITEMS = 15  # on average
REMEDIES = 3  # for the latest packages


def write_yard(root: Path, count: int) -> None:
    random, inbox = np.random.default_rng(1), root / "inbox"
    package = random.integers(0, count // PACKAGE_ITEMS, count)
    start = random.integers(0, DAYS, package.max() + 1)[package]
    work, is_painted = random.lognormal(0, 1, count).round(2) + 0.01, random.random(count) < 1 / 3
    share = np.linspace(0.5, 1.5, SHOPS) / SHOPS
    shops = [f"S{n}" for n in range(SHOPS)]
    items = {
        "item_id": [f"N{n}" for n in range(count)],
        "package_id": [f"K{n}" for n in package],
        "partner_id": random.choice(shops, count, p=share),
        "work": work,
        "release_date": NIGHT - timedelta(1),
        "start_date": np.datetime64(NIGHT) + start,
        "due_date": np.datetime64(NIGHT) + start + 10,
        "needs_painting": np.where(is_painted, "yes", "no"),
        "surface_m2": 1,
        "urgency": "normal",
    }
    partners = {
        "partner_id": [*shops, *(f"P{n}" for n in range(PAINTERS))],
        "family": ["spool"] * SHOPS + ["paint"] * PAINTERS,
        "capacity_per_day": [work.sum() / SHOPS / DAYS * 0.9] * SHOPS
        + [is_painted.sum() / PAINTERS / DAYS] * PAINTERS,
    }
    inbox.mkdir()
    pl.DataFrame(items).write_csv(inbox / "items.csv")
    pl.DataFrame(partners).write_csv(inbox / "partners.csv")
    settings = "painting.enabled = true\ninputs.settle_seconds = 0\nallocation.effort = 0.01"
    (root / "yardload.toml").write_text(settings)


def time_calls(root: Path) -> None:
    planner = Planner(root, write_files=False)
    began = time.process_time()
    moves = planner.rescue().moves.height
    print(f"  {moves} proposed moves, published: {time.process_time() - began:.1f} s")
    latest = f"select package_id from packages order by days_late desc, package_id limit {REMEDIES}"
    for package in planner.query(latest)["package_id"]:
        began = time.process_time()
        remedy = planner.remedy(package)
        days = (remedy.expected_before - remedy.expected_after).days
        print(f"  a remedy that wins {days} days: {time.process_time() - began:.1f} s")
    print(f"  peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB")


def main() -> None:
    if sys.argv[1:2] == ["calls"]:
        time_calls(Path(sys.argv[2]))
        return
    for count in map(int, sys.argv[1:] or (3_000, 30_000)):
        print(f"{count:,} open items", flush=True)
        with TemporaryDirectory() as folder:
            write_yard(Path(folder), count)
            planner = Planner(folder, write_files=False)
            planner.run(NIGHT)
            planner.pin("N0")  # which leaves the proposed moves to be worked out again
            subprocess.run([sys.executable, "-P", __file__, "calls", folder], check=True)


if __name__ == "__main__":
    main()
